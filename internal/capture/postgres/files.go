package postgres

import (
	"fmt"

	"github.com/dbsim/dbsim/internal/capture"
	"github.com/dbsim/dbsim/trace"
)

// Relation names a table or an index as the probes do.
type Relation struct{ Tablespace, Database, Filenode uint32 }

// Fork is one of a relation's files. Number 0 has its data.
type Fork struct {
	Relation
	Number uint8
}

var forkSuffixes = [...]string{"", " (free space map)", " (visibility map)", " (init)"}

// Listed is what the server's catalog says of a relation.
type Listed struct {
	trace.File
	Table     string                    // its own name, or that of the table it indexes
	ForkPages [len(forkSuffixes)]uint64 // of the other forks, where known
}

// Catalog is the relations that have names.
type Catalog map[Relation]Listed

// Files numbers forks in the order in which they come up.
type Files struct {
	Catalog  Catalog
	List     []trace.File
	Unlisted int

	forks  []Fork
	tables []string // by file: the table whose rows it holds or indexes, if known
	ids    map[Fork]trace.FileID
	names  map[string]bool
}

// ID returns a fork's position in the list.
func (f *Files) ID(of Fork) trace.FileID {
	if id, known := f.ids[of]; known {
		return id
	}
	if f.ids == nil {
		f.ids, f.names = map[Fork]trace.FileID{}, map[string]bool{}
	}
	entry, isListed := f.Catalog[of.Relation]
	numbers := fmt.Sprintf("%d/%d/%d", of.Tablespace, of.Database, of.Filenode)
	if !isListed {
		entry.Name = numbers
		f.Unlisted++
	}
	if of.Number != 0 {
		entry.Name, entry.Pages, entry.Table = entry.Name+forkSuffixes[of.Number], entry.ForkPages[of.Number], ""
	}
	if f.names[entry.Name] { // as in two databases; a workload would take them for one file
		entry.Name += " " + numbers
	}
	id := trace.FileID(len(f.List))
	f.ids[of], f.names[entry.Name] = id, true
	f.List, f.forks, f.tables = append(f.List, entry.File), append(f.forks, of), append(f.tables, entry.Table)
	return id
}

// TemporaryNote says that references to temporary tables are in no trace.
func TemporaryNote(references int) string {
	return fmt.Sprintf("Left out for being to temporary tables, which do not use the shared pool: %s.", capture.Count(references, "reference"))
}
