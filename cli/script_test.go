package cli_test

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/ulikunitz/xz"

	"github.com/dbsim/dbsim/cli"
	"github.com/dbsim/dbsim/internal/output/atomicfile"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"dbsim": cli.Main, "exits": exits})
}

// exits is the script command `exits CODE PROGRAM ARG...`, since a plain
// `! exec` cannot tell bad input from a failure.
func exits() {
	command := exec.Command(os.Args[2], os.Args[3:]...)
	command.Stdin, command.Stdout, command.Stderr = os.Stdin, os.Stdout, os.Stderr
	err := command.Run()
	if got := fmt.Sprint(command.ProcessState.ExitCode()); got != os.Args[1] {
		fmt.Fprintf(os.Stderr, "exit code %s (%v), want %s\n", got, err, os.Args[1])
		os.Exit(1)
	}
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", Cmds: map[string]func(*testscript.TestScript, bool, []string){"released": unpackReleased}})
}

// unpackReleased is the script command that brings in folders written by the first release; see testdata/released.sh.
func unpackReleased(script *testscript.TestScript, _ bool, _ []string) {
	packed, err := os.ReadFile(filepath.Join("testdata", "released.tar.xz"))
	script.Check(err)
	stream, err := xz.NewReader(bytes.NewReader(packed))
	script.Check(err)
	for archive := tar.NewReader(stream); ; {
		entry, err := archive.Next()
		if errors.Is(err, io.EOF) {
			return
		}
		script.Check(err)
		if entry.Typeflag == tar.TypeReg {
			script.Check(atomicfile.Write(script.MkAbs(entry.Name), func(w io.Writer) error { _, err := io.Copy(w, archive); return err }))
		}
	}
}
