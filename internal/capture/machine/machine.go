// Package machine measures what a server's processes lose to each other on this machine.
//
// A capture sees one pool and one number of clients, so it cannot tell these costs from the
// server. They are timed on stand-ins of dbsim's own, which touch nothing of the server.
package machine

import "time"

// Costs are CPU times. One that could not be told is 0.
type Costs struct {
	// Switch is what a process loses in each turn, for every doubling of the processes that share its core.
	Switch time.Duration
	// Cold is what a reference loses if its process has not been near that frame lately.
	Cold time.Duration
}
