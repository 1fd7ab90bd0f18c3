package trace

import "fmt"

// The versions of dbsim's own format. A trace is written in the oldest that holds it, so that an older dbsim reads all it can.
const (
	plainVersion   = 1
	serverVersion  = 2 // adds [HasServer]
	waitsVersion   = 3 // adds [Resource], and the operations from [Delay] to [ReadAhead]
	workersVersion = 4 // adds [Parallel] and [Spill]
)

// Version returns the version of dbsim's own format that a source is written in.
//
// The fields do not tell 2 from 3, and the first line is written before any event is read. So a source
// with a [Resource], or with the operations from [Delay] on, needs a method Version() int that returns 3,
// or 4 for those from [Parallel] on.
// Those of this package have it, and one that wraps another should pass it on.
func Version(source Source) int {
	version := versionOfFields(source.Fields())
	if knowing, ok := source.(interface{ Version() int }); ok {
		return max(version, knowing.Version())
	}
	return version
}

// Version is the oldest version of dbsim's own format that holds the operation.
func (op Op) Version() int {
	switch {
	case op >= Parallel:
		return workersVersion
	case op > Pause:
		return waitsVersion
	case op > End:
		return serverVersion
	}
	return plainVersion
}

func (k FileKind) version() int {
	if k == Resource {
		return waitsVersion
	}
	return plainVersion
}

func versionOfFields(fields Fields) int {
	if fields.Has(HasServer) {
		return serverVersion
	}
	return plainVersion
}

// Version is as for the function of that name.
func (r *Reader) Version() int { return Version(r.source) }

func (s *nativeSource) Version() int { return s.version }

func (s *memorySource) Version() int {
	version := plainVersion
	for _, file := range s.trace.Files {
		version = max(version, file.Kind.version())
	}
	for i := range s.trace.Events {
		if needed := s.trace.Events[i].Op.Version(); needed >= waitsVersion { // the fields tell the earlier ones
			version = max(version, needed)
		}
	}
	return version
}

func errNeedsVersion(what string, version int) error {
	return fmt.Errorf("%s needs version %d of the format; write that in the first line", what, version)
}
