// Package catalog tabulates what this build of dbsim offers, from the registries themselves.
package catalog

import (
	"slices"
	"strings"

	"github.com/dbsim/dbsim/bufmgr"
	"github.com/dbsim/dbsim/configs"
	"github.com/dbsim/dbsim/hardware"
	"github.com/dbsim/dbsim/internal/output/table"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/loadctl"
	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
	"github.com/dbsim/dbsim/workload/generate"
)

// Topic is one list.
type Topic struct {
	Name string
	// Detail is true for a long list that the overview leaves out.
	Detail bool
	Table  func() *table.Table
}

// Topics lists the lists. The first column of each is the name, and the last its summary.
func Topics() []Topic {
	return []Topic{
		{"presets", false, presets}, {"managers", false, managers}, {"controllers", false, controllers}, {"hardware", false, machines},
		{"generators", false, generators}, {"formats", false, formats}, {"keys", true, keys}, {"parameters", true, parameters},
	}
}

// Overview has a row for every entry of the short lists.
func Overview() *table.Table {
	t := &table.Table{Columns: []string{"topic", "name", "summary"}}
	var names []string
	for _, topic := range Topics() {
		if names = append(names, topic.Name); !topic.Detail {
			for _, row := range topic.Table().Rows {
				t.Add(table.Text(topic.Name), row[0], row[len(row)-1])
			}
		}
	}
	t.Notes = []string{"For more on one topic: dbsim list " + strings.Join(names, "|")}
	return t
}

func add(t *table.Table, texts ...string) {
	row := make([]table.Cell, len(texts))
	for i, text := range texts {
		row[i] = table.Text(text)
	}
	t.Add(row...)
}

func defaults(specs []param.Spec) string {
	var parts []string
	for _, entry := range specs {
		parts = append(parts, entry.Name+"="+entry.Default)
	}
	return strings.Join(parts, " ")
}

func presets() *table.Table {
	t := &table.Table{Columns: []string{"preset", "description"}}
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		if e, err := spec.Parse(spec.Source{File: name, Text: text}); err != nil {
			add(t, name, err.Error())
		} else {
			add(t, name, e.Description)
		}
	}
	return t
}

func managers() *table.Table {
	t := &table.Table{Columns: []string{"manager", "aliases", "modes", "parameters", "summary"}}
	for _, entry := range bufmgr.Specs() {
		modes := "run, replay"
		if entry.NeedsFuture {
			modes = "replay"
		} else if entry.NeedsHints {
			modes = "run, replay with hints"
		}
		add(t, entry.Name, strings.Join(entry.Aliases, " "), modes, defaults(entry.Params), entry.Summary)
	}
	t.Notes = []string{"In an experiment a parameter is the key buffer.MANAGER.PARAMETER. dbsim list parameters explains each."}
	return t
}

func controllers() *table.Table {
	t := &table.Table{Columns: []string{"rule", "parameters", "summary"}}
	for _, entry := range loadctl.Specs() {
		add(t, entry.Name, defaults(entry.Params), entry.Summary)
	}
	t.Notes = []string{"In an experiment a parameter is the key load_control.PARAMETER. dbsim list parameters explains each."}
	return t
}

func machines() *table.Table {
	t := &table.Table{Columns: []string{"name", "key", "mean_read_ms", "mean_write_ms", "channels", "summary"}}
	for _, cpu := range hardware.CPUs() {
		t.Add(table.Text(cpu.Name), table.Text("hardware.cpu"), table.Cell{}, table.Cell{}, table.Cell{}, table.Text(cpu.Summary))
	}
	for _, disk := range hardware.Disks() {
		service := func(write bool) table.Cell { return table.Float(1000 * disk.Model.MeanService(write).Seconds()) }
		t.Add(table.Text(disk.Name), table.Text("hardware.disk"), service(false), service(true), table.Int(disk.Model.Channels), table.Text(disk.Summary))
	}
	return t
}

// own leaves out the parameters that all generators have, and those for reading a trace.
func own(g generate.Generator) []param.Spec {
	shared := slices.Concat(generate.Common(), trace.OptionSpecs())
	return slices.DeleteFunc(slices.Clone(g.Params), func(entry param.Spec) bool {
		return slices.ContainsFunc(shared, func(other param.Spec) bool { return other.Name == entry.Name })
	})
}

func generators() *table.Table {
	t := &table.Table{Columns: []string{"generator", "parameters", "summary"}}
	for _, g := range generate.All() {
		add(t, g.Name, defaults(own(g)), g.Summary)
	}
	t.Notes = []string{"All also take " + defaults(generate.Common()) + ". dbsim list parameters explains each."}
	return t
}

func formats() *table.Table {
	t := &table.Table{Columns: []string{"format", "use"}}
	for _, entry := range trace.OptionSpecs() {
		if entry.Name != "trace_format" {
			continue
		}
		for _, name := range entry.Choices {
			if slices.Contains(trace.OutputFormats(), name) {
				add(t, name, "read and written")
			} else if name != entry.Default {
				add(t, name, "read")
			}
		}
	}
	return t
}

func keys() *table.Table {
	t := &table.Table{Columns: []string{"key", "default", "meaning"}}
	for _, key := range slices.Concat(spec.KeysBySection(), spec.QueryKeys()) {
		add(t, key.Name, key.Default, key.Meaning()+" ["+spec.Takes(key.Spec)+"]")
	}
	return t
}

func parameters() *table.Table {
	t := &table.Table{Columns: []string{"of", "parameter", "default", "meaning"}}
	list := func(owner string, specs []param.Spec) {
		for _, entry := range specs {
			add(t, owner, entry.Name, entry.Default, strings.ReplaceAll(entry.Help, "`", "")+" ["+spec.Takes(entry)+"]")
		}
	}
	for _, entry := range bufmgr.Specs() {
		list("manager "+entry.Name, entry.Params)
	}
	for _, entry := range loadctl.Specs() {
		list("rule "+entry.Name, entry.Params)
	}
	for _, g := range generate.All() {
		list("generator "+g.Name, own(g))
	}
	list("any generator", generate.Common())
	return t
}
