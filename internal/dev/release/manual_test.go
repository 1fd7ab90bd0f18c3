package release

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/dbsim/dbsim/cli"
)

const root = "../../.."

// TestMain puts dbsim on the PATH.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"dbsim": cli.Main}) }

// The fences of the manual's commands. Each page's blocks run in order, in one folder.
const (
	quick       = "sh"
	integration = "sh integration" // slow, or needs a server
	checkout    = "sh checkout"    // given in a clone of the repository
)

var fence = regexp.MustCompile("(?ms)^ *```([^\n]*)\n(.*?)^ *```$")

// pages lists the manual, as paths from the repository's root.
func pages(t *testing.T) (paths []string) {
	for _, pattern := range []string{"*.md", "docs/*.md", "docs/*/*.md", "examples/*.md"} {
		paths = append(paths, workspace{t: t, dir: root}.glob(pattern)...)
	}
	return paths
}

func readPage(t *testing.T, path string) string {
	t.Helper()
	return strings.ReplaceAll(workspace{t: t, dir: root}.read(path), "\r\n", "\n")
}

func eachPage(t *testing.T, test func(t *testing.T, path, text string)) {
	for _, path := range pages(t) {
		t.Run(path, func(t *testing.T) { test(t, path, readPage(t, path)) })
	}
}

// script joins the blocks that have a kind of fence.
func script(text, kind string) (commands string) {
	for _, block := range fence.FindAllStringSubmatch(text, -1) {
		if block[1] == kind {
			commands += block[2]
		}
	}
	return commands
}

func bash(t *testing.T, dir, commands string, env ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), "bash", "-e", "-o", "pipefail", "-x", "-c", commands)
	command.Dir, command.Env = dir, append(os.Environ(), env...)
	output, err := command.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output[max(0, len(output)-4000):])
	}
	return string(output)
}

func TestCommandsOfTheManual(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("the manual's commands are for bash")
	}
	eachPage(t, func(t *testing.T, _, text string) {
		t.Parallel()
		bash(t, t.TempDir(), script(text, quick))
	})
}

func TestEveryFenceIsKnown(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		for _, block := range fence.FindAllStringSubmatch(text, -1) {
			if !slices.Contains([]string{quick, integration, checkout, "yaml", "text", "go", "sql"}, block[1]) {
				t.Errorf("no test runs a block fenced %q", block[1])
			}
		}
	})
}
