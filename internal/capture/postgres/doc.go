// Package postgres turns the output of PostgreSQL's USDT probes into a recording.
//
// This is the way for a server that package live cannot watch. The user runs a bpftrace
// script and a catalog query, which this package prints, and hands over what they wrote.
// The script gives the probes of every server version one format, so there is one reader.
// The naming of files and the marking of scans serve both ways.
//
// # Probe output
//
// Any tracer can write this format. It may be compressed, and its lines are sorted by time on import.
//
//	dbsim-postgres 2                     the first line; 2 is the format's version
//	start PID N TIME TEXT<end>           query__start; the text may span lines
//	page PID N TIME FORK BLOCK TABLESPACE DATABASE FILENODE OWNER HIT NEW
//	                                     buffer__read__done, or from version 17 buffer__read__start;
//	                                     from 16 also buffer__extend__done
//	miss PID N TIME                      on version 17: a page that was reported as a hit was none
//	scan PID N TIME TABLESPACE DATABASE FILENODE
//	                                     heap_beginscan, for a sequential scan
//	write PID N TIME KIND                wal__insert; KIND is 10 for a table and 11 for a B-tree
//	done PID N TIME                      query__done
//	exit PID N TIME                      the end of a process, whose PID another may then take
//
// N counts the lines of a process, so that a lost one shows. TIME is in nanoseconds. OWNER is the backend of a
// temporary table, or -1. HIT is 1, 0, or -1 if unknown, as on version 18, where another process finishes the reads.
// NEW is the number of new pages from BLOCK on, and 0 for a read. testdata has a sample of each version.
//
// The catalog is CSV with the columns tablespace, database, filenode, name, kind, of_table and pages.
// Without it, a file is named tablespace/database/filenode and has no size.
//
// Version 1 has only start, page and done, so its scans are inferred from the catalog (see infer.go).
// A scan that a LIMIT cuts short is then missed.
//
// # Limits
//
// bpftrace keeps 1,024 bytes of a text, or 64 before its version 0.23, and its map has room for 4,096 processes.
// A WAL record marks the page of its kind that was referenced last, so an update that moves its row marks one of its two pages.
package postgres
