package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/dbsim/dbsim/internal/output/overwrite"
	"github.com/dbsim/dbsim/internal/output/tracefile"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// traceOutput is where a command writes a trace.
type traceOutput struct {
	command *cobra.Command
	path    string // "-" is standard output
	to      *param.Value
	guard   overwrite.Guard
}

// addTraceOutputFlags adds --out, --to and --force.
func addTraceOutputFlags(command *cobra.Command) *traceOutput {
	out := &traceOutput{command: command}
	command.Flags().StringVar(&out.path, "out", "-", "`file` to write; its extensions choose the format and the compression")
	out.to = addSettingFlag(command, param.Spec{
		Name: "to", Help: "`format` to write, whatever the extension: " + strings.Join(trace.OutputFormats(), ", "),
		Kind: param.Choice, Choices: trace.OutputFormats(),
	})
	addForceFlag(command, &out.guard)
	return out
}

// check refuses to write over one of the inputs, or over a file that is no trace.
func (o *traceOutput) check(inputs ...string) error {
	if protect(o.command, &o.guard, inputs...); o.path == "-" {
		return nil
	}
	return tracefile.Check(o.guard, o.path)
}

// write says on standard error what the format lost.
func (o *traceOutput) write(source trace.Source) (err error) {
	if err := o.check(); err != nil { // again, since a capture may have taken hours
		return err
	}
	var lost trace.Fields
	if source = watch(o.command, "Writing", source); o.path == "-" {
		lost, err = trace.Encode(o.command.OutOrStdout(), source, o.to.String())
	} else {
		lost, err = trace.WriteFile(o.path, source, o.to.String())
	}
	if err == nil && lost != 0 {
		note := "note: the format written has no room for: " + strings.ReplaceAll(lost.String(), " ", ", ")
		if slices.ContainsFunc(source.Files(), func(f trace.File) bool { return f.Kind != trace.Table }) {
			note += ", kinds of file, heights in indexes, fresh pages"
		}
		if lost.Has(trace.HasFiles) {
			note += "; pages were renumbered to keep those of different files apart"
		}
		fmt.Fprintln(o.command.ErrOrStderr(), note)
	}
	return err
}
