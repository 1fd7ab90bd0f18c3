//go:build integration

package release

import (
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/dbsim/dbsim"

// published commits the working tree to a new repository, and returns that with
// the environment under which git and go take it for the module's home.
func published(t *testing.T) (repository string, env []string) {
	repository = t.TempDir()
	bash(t, root, `git ls-files -z --cached --others --exclude-standard | tar --null -T - -cf - | tar -xf - -C "$TO"
		cd "$TO"; git init -q -b main; git add -A; git -c user.name=test -c user.email=test@example.org commit -qm test`, "TO="+repository)
	// A module cache of its own keeps this version out of the user's, which still supplies the dependencies.
	cache := strings.TrimSpace(lastLine(bash(t, root, "go mod download; go env GOMODCACHE GOPROXY | paste -sd ' '")))
	downloads, proxy, _ := strings.Cut(cache, " ")
	return repository, []string{
		"GOPRIVATE=" + module, "GOFLAGS=-modcacherw -trimpath -vet=off", "GOMODCACHE=" + t.TempDir(), "GOBIN=" + t.TempDir(),
		"GOPROXY=file://" + filepath.Join(downloads, "cache", "download") + "," + proxy,
		"GIT_CONFIG_COUNT=1", "GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + module,
	}
}

func lastLine(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return lines[len(lines)-1]
}

const firstTutorial = "docs/tutorials/reproduce-chou.md"

// useAsAStranger follows the first tutorial and replays a trace, in an empty folder, with the dbsim that is in bin.
func useAsAStranger(t *testing.T, bin string) {
	output := bash(t, t.TempDir(), slowScript(readPage(t, firstTutorial))+`
		test -s results/m1/report.html -a -s results/thrashing/report.html -a -s thesis/report.html
		printf '%s\n' 1 2 3 1 2 4 1 | dbsim replay - --policy lru --frames 3 --format csv`,
		"PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	if !strings.Contains(output, "\nlru,3,7,4,") {
		t.Errorf("LRU does not miss 4 times:\n%s", output)
	}
}

// Each platform is a build of every dependency. darwin/amd64 is left out: all its files of ours are built for one of these.
func TestIntegrationArchives(t *testing.T) {
	t.Parallel()
	native := runtime.GOOS + "/" + runtime.GOARCH
	programs := map[string]string{native: "dbsim", "linux/arm64": "dbsim", "darwin/arm64": "dbsim", "windows/amd64": "dbsim.exe"}
	archive := func(platform string) string { return "dbsim-v0.0.0-test-" + strings.ReplaceAll(platform, "/", "-") }
	dist := t.TempDir()
	bash(t, root, `make dist DIST="$DIST" VERSION=v0.0.0-test`, "DIST="+dist, "PLATFORMS="+strings.Join(slices.Collect(maps.Keys(programs)), " "))
	for platform, program := range programs {
		bash(t, dist, `tar -xzf "$NAME.tar.gz"; test -s "$NAME/$PROGRAM" -a -s "$NAME/LICENSE"`, "NAME="+archive(platform), "PROGRAM="+program)
	}
	bash(t, dist, `"$NAME/dbsim" version | grep v0.0.0-test`, "NAME="+archive(native))
	useAsAStranger(t, filepath.Join(dist, archive(native)))
}

func TestIntegrationGoInstallAndCheckout(t *testing.T) {
	t.Parallel()
	repository, env := published(t)
	bin := lastLine(bash(t, t.TempDir(), "go install "+module+"/cmd/dbsim@latest; go env GOBIN", env...))
	useAsAStranger(t, bin)

	// CI itself gives make's targets and runs the tests on the public traces, so here they only have to exist.
	const shortcuts = `unset DBSIM_SHARED
		make() { command make -n "$@"; }
		go() { if [ "$1 $3" = "run run" ]; then command go "$@"` + brief + `; else command go "$@"; fi; }
`
	eachPage(t, func(t *testing.T, _, text string) {
		bash(t, repository, shortcuts+script(text, checkout), env...)
	})
}

// slowScript joins a page's quick blocks, as they are, and its slow ones, with their simulations cut short.
func slowScript(text string) (commands string) {
	const shorten = `dbsim() { case $1 in run | reproduce) command dbsim "$@"` + brief + ` ;; *) command dbsim "$@" ;; esac; }`
	for _, block := range fence.FindAllStringSubmatch(text, -1) {
		switch block[1] {
		case quick:
			commands += block[2]
		case integration:
			commands += shorten + "\n" + block[2] + "unset -f dbsim\n"
		}
	}
	return commands
}

func TestIntegrationManual(t *testing.T) {
	t.Parallel()
	withSlurm, err := filepath.Abs("../with-slurm")
	check(t, err)
	// This keeps a failure in the tutorial on PostgreSQL from leaving its server behind.
	const stopServer = `unset PGHOST; trap '[ -z "$PGHOST" ] || as_postgres pg_ctl stop -D "$PGHOST/data"' EXIT` + "\n"
	eachPage(t, func(t *testing.T, path, text string) {
		if script(text, integration) == "" || path == firstTutorial { // the installed programs follow that
			return
		}
		t.Parallel()
		commands := stopServer + slowScript(text)
		if strings.Contains(commands, "--slurm") {
			bash(t, t.TempDir(), `"$WITH_SLURM" timeout 300 bash -e -x -c "$COMMANDS"`, "WITH_SLURM="+withSlurm, "COMMANDS="+commands)
		} else {
			bash(t, t.TempDir(), commands)
		}
	})
}

func TestIntegrationWhatTheReleasesReproducedIsStillThere(t *testing.T) {
	t.Parallel()
	s := newSurvey(t)
	s.printed("reproduce" + brief)
	s.files()
	s.keepsPromises("testdata/promises-reproduce.txt")
}
