package param_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/param"
)

var specs = []param.Spec{
	param.Count:    {Kind: param.Count, Min: 1, Choices: []string{"auto"}},
	param.Number:   {Kind: param.Number, Max: 10},
	param.Fraction: {Kind: param.Fraction},
	param.Duration: {Kind: param.Duration},
	param.Choice:   {Kind: param.Choice, Choices: []string{"none", "half"}},
	param.Switch:   {Kind: param.Switch},
}

func TestSpellings(t *testing.T) {
	for kind, spellings := range []map[string]string{
		param.Count:    {"8\t\t": "8", "010": "10", "1_000": "1000", "1e6": "1000000", "60.0": "60", "1.5e3": "1500", "AUTO": "auto"},
		param.Number:   {".5": "0.5", "2.": "2", "-0": "0"},
		param.Fraction: {"87%": "0.87", "87 %": "0.87", "0.87": "0.87", "100%": "1", "0.7%": "0.007"},
		param.Duration: {"10ms": "10ms", "10 MS": "10ms", "0.2ms": "200us", "200 µs": "200us", "90s": "1m30s", "0": "0s"},
		param.Choice:   {" None": "none"},
		param.Switch:   {"Yes": "true", "off": "false"},
	} {
		for text, want := range spellings {
			if got, err := specs[kind].Parse(text); err != nil || got.String() != want {
				t.Errorf("%q gives %q (%v), want %q", text, got, err, want)
			}
		}
	}
}

func TestRefusalsNameAFormThatWorks(t *testing.T) {
	for kind, refusals := range []map[string]string{
		param.Count:    {"1.9": "1_000, or auto", "1.000": "digits only", "1,000": "digits only", ".nan": "digits only", "0x10": "digits only", "0": "1 or more", "1e30": "the limit"},
		param.Number:   {"NaN": "such as 2", "inf": "such as 2", "0,5": "0.9", "11": "limit is 10"},
		param.Fraction: {"87": "87% or 0.87", "101%": "87% or 0.87", "-1%": "0 or more"},
		param.Duration: {"15": "such as 15ms", "-1s": "0s or more", "3 days": "such as 15ms"},
		param.Choice:   {"hlaf": `"half"?`},
		param.Switch:   {"2": "true"},
	} {
		for text, want := range refusals {
			if _, err := specs[kind].Parse(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q gives %v, want an error with %q", text, err, want)
			}
		}
	}
}

func TestBytes(t *testing.T) {
	spec := param.Spec{Kind: param.Count, Bytes: true}
	for text, want := range map[string]int{"8192": 8192, "8KB": 8192, "16k": 16384, "0.5 KiB": 512, "2MB": 2 << 20, "8B": 8, "64": 64, "1": 1} {
		got, err := spec.Parse(text)
		if again, _ := spec.Parse(got.String()); err != nil || got.Int() != want || again != got {
			t.Errorf("%q gives %q (%v), which reads as %q; want %d", text, got, err, again, want)
		}
	}
	for text, want := range map[string]string{"8": "8KB or 8B", "16.0": "16KB", "8.192": "such as 8KB", "8 kbit": "such as 8KB"} {
		if _, err := spec.Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want an error with %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"1_0", "8.5%", "1h2m", "1e-9", "auto", "on"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, spec := range specs {
			if value, err := spec.Parse(text); err == nil {
				if again, err := spec.Parse(value.String()); again != value {
					t.Errorf("%q reads as %q, which reads as %q (%v)", text, value, again, err)
				}
			}
		}
	})
}

func ExampleResolve() {
	specs := []param.Spec{{Name: "share", Kind: param.Fraction, Default: "25%"}, {Name: "window", Kind: param.Duration, Default: "1s"}}
	values, _ := param.Resolve(specs, map[string]string{"window": "15 ms"})
	fmt.Println(values["share"].Float(), values["window"].Duration())
	_, err := param.Resolve(specs, map[string]string{"windw": "15 ms"})
	fmt.Println(err)
	// Output:
	// 0.25 15ms
	// unknown parameter "windw"; did you mean "window"?
}
