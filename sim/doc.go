// Package sim runs the timed, multi-user simulation: queries take turns at the
// CPU, fault pages into a buffer pool and queue for the disks.
//
// Replaying a trace gives a hit ratio, but not what a miss costs. That depends on the
// other queries, and it decides in turn whose references come next. So sim is a
// discrete-event simulation of a queueing network, with a real buffer manager inside it.
//
// Time is an integer and ties break by sequence number, so a [Config] always
// gives the same [Result]. Each source of randomness has its own stream, so all
// managers meet the same sequence of queries (common random numbers).
//
// # Terms
//
//   - A slot is a place for one query. There are Config.NCQ (number of concurrent
//     queries) of them, or each class has its own.
//   - A frame is the memory for one page in the buffer pool.
//   - A reference is one use of a page. It is a hit if the page is in the pool, and
//     otherwise a fault, or miss.
//   - A step is one item of a query's trace: a reference with its immediate
//     repeats, the opening or closing of a file, a row lock, a commit, a pause, or the end.
//   - A pause is a wait for the client: think time, or a round trip inside a transaction.
//   - A query is active from its admission until it finishes or is suspended. The
//     number of active queries is the multiprogramming level (MPL).
//   - An allocator is a manager that reserves frames for each query, and so has a say in admission.
//   - A quantum is a time slice: the longest turn that a query gets on a core.
//   - A request asks storage to read or write pages. A transfer is one disk operation,
//     of one page or several. The page cache may turn a request into two, or none.
//   - A channel serves one transfer at a time. A drive's channels are its queue depth.
//   - A delayed write starts only when its drive would otherwise idle.
//   - The fast path takes a query through its hits up to the next event without
//     touching the event queue. The slow path takes one step at a time.
//
// # The life of a query
//
//	           admitted           dispatched          last step
//	waiting  ----------->  ready  ----------->  running  -------->  finished
//	   ^                    ^ ^   quantum ends   | |
//	   |                    | +------------------+ | lacks a page, a frame or a row, or waits for the WAL or its client
//	   |                    +------- blocked <-----+
//	   +--- suspended, when ready, running or blocked
//
// # Where to start reading
//
//   - engine.go has the event loop. life.go, reference.go and hits.go take a query through its steps.
//   - arrivals.go makes queries, admission.go lets them in, and scheduler.go gives them cores.
//   - buffer.go handles a miss, and storage.go takes its I/O past the write-ahead log (WAL)
//     and the page cache to the disks.
//   - measurement.go collects batch means, judge.go decides when to stop, and summary.go makes the Result.
package sim
