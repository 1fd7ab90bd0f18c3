package spec_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"gopkg.in/yaml.v3"

	"github.com/dbsim/dbsim/configs"
	"github.com/dbsim/dbsim/internal/sweep/build"
	"github.com/dbsim/dbsim/internal/sweep/spec"
	"github.com/dbsim/dbsim/internal/sweep/sweeptest"
	"github.com/dbsim/dbsim/param"
)

var update = flag.Bool("update", false, "rewrite the schema and the manual's list of keys")

var schema, keys = sweeptest.BuiltInSchema, sweeptest.BuiltInKeys

func read(t *testing.T, path string) []byte {
	t.Helper()
	contents, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return bytes.ReplaceAll(contents, []byte("\r\n"), []byte("\n"))
}

func keepInStep(t *testing.T, path string, want []byte) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, want, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	if !bytes.Equal(read(t, path), want) {
		t.Errorf("%s is out of date; run go test ./internal/sweep/spec -update", path)
	}
}

func TestCommittedSchemaIsCurrent(t *testing.T) {
	keepInStep(t, "../../../configs/experiment.schema.json", schema)
}

const keysPreamble = `# Keys

<!-- Written by go test ./internal/sweep/spec -update -->

These are the settings of an [experiment](experiments.md). ` + "`dbsim list keys`" + ` adds the type of each, and when it applies.
A key that is named after a manager applies only to that manager, and one under thesis only to the thesis's queries.
`

func TestManualListsEveryKey(t *testing.T) {
	text := bytes.NewBufferString(keysPreamble)
	escape := strings.NewReplacer("|", `\|`, "*", `\*`, "<", "&lt;")
	heading := ""
	add := func(section, name, byDefault, meaning string) {
		if section != heading {
			heading = section
			fmt.Fprintf(text, "\n## %s\n\n| Key | Default | Meaning |\n|---|---|---|\n", section)
		}
		fmt.Fprintf(text, "| `%s` | %s | %s |\n", name, byDefault, escape.Replace(meaning))
	}
	for _, key := range slices.Concat(keys, spec.ClassKeys(), spec.PhaseKeys(), spec.QueryKeys()) {
		section, name, nested := strings.Cut(key.Name, ".")
		if strings.Contains(name, ".N") {
			section = strings.TrimSuffix(key.Name, "."+key.Leaf())
			name = key.Leaf()
		} else if !nested {
			section = "At the top"
			name = key.Name
		}
		add(section, name, defaultAndChoices(key), briefMeaning(key))
	}
	for _, key := range spec.FigureKeys() {
		add("figures.NAME", key.Name, key.Default, key.Help)
	}
	keepInStep(t, "../../../docs/keys.md", text.Bytes())
}

// defaultAndChoices leaves a long list of choices to dbsim list.
func defaultAndChoices(key spec.Key) string {
	const most = 5
	others := slices.DeleteFunc(slices.Clone(key.Choices), func(choice string) bool { return choice == key.Default })
	if key.Kind != param.Choice || key.Default == spec.Auto || len(others) == 0 || len(others) > most {
		return key.Default
	}
	return key.Default + " (or " + strings.Join(others, ", ") + ")"
}

// briefMeaning leaves out a condition that the preamble or the key's own name already gives.
func briefMeaning(key spec.Key) string {
	parts := strings.Split(key.Name, ".")
	if len(parts) > 2 && (key.Only == "buffer.manager "+parts[1] || parts[1] == "thesis" || parts[1] == "queries") {
		return key.Help
	}
	return key.Meaning()
}

func TestSchemaAgreesWithTheDecoder(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(schema))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", document); err != nil {
		t.Fatal(err)
	}
	compiled := compiler.MustCompile("schema.json")
	check := func(text []byte, valid bool) {
		t.Helper()
		var value any
		if err := yaml.Unmarshal(text, &value); err != nil {
			t.Fatal(err)
		}
		asJSON, _ := json.Marshal(value)
		instance, _ := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
		_, err := spec.Parse(spec.Source{File: "e.yaml", Text: text})
		if bySchema := compiled.Validate(instance); (bySchema == nil) != valid || (err == nil) != valid {
			t.Errorf("%.200q: the schema says %v, and the decoder %v", text, bySchema, err)
		}
	}
	check(read(t, "testdata/v1.yaml"), true)
	check(spec.Template(), true)
	check([]byte("figures: {a.b: {against: ncq, order: [a, 1], only: {workload.mix: M1}, labels: {0.5: half}, y_min: 5%, y_log: true, scale: 1000}}"), true)
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		check(text, true)
	}
	for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllSubmatch(read(t, "../../../docs/experiments.md"), -1) {
		check(block[1], true)
	}
	for _, key := range keys {
		nested := fmt.Sprintf("{%s: [%q]%s", strings.ReplaceAll(key.Name, ".", ": {"), key.Default, strings.Repeat("}", 1+strings.Count(key.Name, ".")))
		check([]byte(nested), true)
	}
	for _, wrong := range []string{
		"bufer: {}", "buffer: {manger: qls}", "buffer: {manager: [qls, clok]}", "workload: {ncq: 1.9}", "workload: {ncq: 0}", "workload: {ncq: []}",
		"workload: {ncq: }", "load_control: {threshold: 87}", "hardware: {quantum: 15}", "cases: [{name: x}]", "version: 2",
		"workload: {queries: {q: {trace: t, lengt: 1}}}", "figures: [a]", "figures: {a: {metrc: x}}", "figures: {a: {y_log: 3}}",
	} {
		check([]byte(wrong), false)
	}
}

func TestTemplateShowsTheDefaults(t *testing.T) {
	digest := func(text []byte) string {
		e, err := spec.Parse(spec.Source{Text: text})
		if err != nil {
			t.Fatal(err)
		}
		plan, err := new(build.Planner).Plan(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		var ids string
		for _, run := range plan.Sweep.Runs {
			ids += run.ID
		}
		return ids
	}
	template := spec.Template()
	uncommented := regexp.MustCompile(`(?m)^( *)# ([a-z0-9_.-]+: \S+)$`).ReplaceAll(template, []byte("$1$2"))
	live := regexp.MustCompile(`(?m)^ *[a-z0-9_.-]+: `).FindAll(uncommented, -1)
	names := map[string]bool{}
	for _, key := range spec.Keys() {
		names[key.Name] = true
	}
	if len(live) != len(names)+2 || digest(uncommented) != digest(template) { // version and name are no keys
		t.Errorf("with its %d settings uncommented, the template is another experiment:\n%s", len(live), uncommented)
	}
}
