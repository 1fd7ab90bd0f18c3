package catalog

import (
	"cmp"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/store"
	"github.com/dbsim/dbsim/sim"
	"github.com/dbsim/dbsim/trace"
)

const module = "github.com/dbsim/dbsim"

// recorded is the version that Go recorded for this module, also where it is another's dependency.
func recorded() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" {
				return m.Version
			}
		}
	}
	return "(devel)"
}

// Versions lists the versions of the program, the model and the stored formats. An empty release is the one that Go recorded.
func Versions(release string) *table.Table {
	t := &table.Table{Columns: []string{"part", "version"}}
	add(t, "dbsim", cmp.Or(release, recorded()))
	add(t, "model", strconv.Itoa(sim.ModelVersion))
	add(t, "experiment file", strconv.Itoa(spec.Version))
	add(t, "run and sweep files", strconv.Itoa(store.Version))
	add(t, "trace file", traceVersion())
	add(t, "go", runtime.Version()+" "+runtime.GOOS+"/"+runtime.GOARCH)
	return t
}

// traceVersion is the last word of the first line that a trace with the newest fields is written with.
func traceVersion() string {
	var written strings.Builder
	_, _ = trace.Encode(&written, (&trace.Trace{Fields: trace.HasServer, Events: []trace.Event{{Op: trace.Spill}}}).Source(), "") // a Builder cannot fail
	line, _, _ := strings.Cut(written.String(), "\n")
	return line[strings.LastIndexByte(line, ' ')+1:]
}
