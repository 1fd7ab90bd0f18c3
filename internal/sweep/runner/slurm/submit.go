package slurm

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/atomicfile"
	"github.com/dbsim/dbsim/internal/output/overwrite"
)

var (
	arrayLimits = regexp.MustCompile(`(?m)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)
	jobNumber   = regexp.MustCompile(`(?m)^(\d+)(;\S+)?\s*$`)
)

// ArrayLimit asks the site how many tasks an array may have. It is math.MaxInt if that cannot be learnt.
func ArrayLimit(ctx context.Context) (int, error) {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	config, err := output(exec.CommandContext(ctx, "scontrol", "show", "config"))
	limit := math.MaxInt
	for _, found := range arrayLimits.FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(found[1]); err == nil {
			limit = min(limit, n)
		}
	}
	return limit, err
}

func output(command *exec.Cmd) (string, error) {
	var stdout, stderr strings.Builder
	command.Stdout, command.Stderr, command.WaitDelay = &stdout, &stderr, time.Second
	if err := command.Run(); err != nil {
		return "", fmt.Errorf("%s: %s", command.Args[0], cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
	}
	return stdout.String(), nil
}

// Available says what to do if this machine cannot submit jobs.
func Available() error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return usererr.Errorf("--slurm needs sbatch, which is not on the PATH; give the command on a login node, see the script with --dry-run, or use --shard I/N with another scheduler")
	}
	return nil
}

const arrayScript, mergeScript = "array.sh", "merge.sh"

var ownScript = regexp.MustCompile(`^#!/bin/sh\n#SBATCH --job-name=dbsim-.*\n#SBATCH --ntasks=1\n(#SBATCH .*\n)+set -eu\ncd `)

// CheckScripts refuses a folder in which [Job.Submit] would replace what it must not.
func CheckScripts(folder string, guard overwrite.Guard) error {
	isOurs := func(path string) bool { return ownScript.Match(overwrite.Head(path, 4096)) }
	return cmp.Or(guard.Check(filepath.Join(folder, arrayScript), isOurs), guard.Check(filepath.Join(folder, mergeScript), isOurs))
}

// Submit queues the array and its merge, and returns their job numbers. The
// folder, which the nodes must see, gets the scripts and the logs, and a copy of
// each version of the program: the original may be rebuilt, or be a temporary file of go run.
func (j Job) Submit(ctx context.Context, folder, version string) (array, merge string, err error) {
	if strings.Contains(folder, `\`) {
		return "", "", usererr.At(folder, 0, "Slurm cannot write logs to a path with a backslash; choose another --out")
	}
	logs := strings.ReplaceAll(folder, "%", "%%") + "/" // Slurm expands % even in the folder of a relative path
	copied := filepath.Join(folder, version, filepath.Base(j.Program))
	if err := copyProgram(j.Program, copied); err != nil {
		return "", "", err
	}
	j.Program = copied
	if array, err = submit(ctx, filepath.Join(folder, arrayScript), j.Script(), j.arrayOptions(logs+taskLog)); err != nil {
		return "", "", err
	}
	options := append(j.mergeOptions(logs+mergeLog), "--dependency=afterany:"+array)
	if merge, err = submit(ctx, filepath.Join(folder, mergeScript), j.MergeScript(), options); err != nil {
		return array, "", fmt.Errorf("the tasks are queued as job %s, but their merge is not, so run dbsim report when they have ended: %w", array, err)
	}
	return array, merge, nil
}

func copyProgram(from, to string) error {
	if _, err := os.Stat(to); err != nil { // else running tasks may be using it
		program, err := os.Open(from)
		if err != nil {
			return err
		}
		defer program.Close() //nolint:errcheck // only read
		if err := atomicfile.Write(to, func(w io.Writer) error { _, err := io.Copy(w, program); return err }); err != nil {
			return err
		}
	}
	return os.Chmod(to, 0o755)
}

// submit keeps a copy of the script for the user. Sbatch gets it on standard input, which no other process can replace.
// It gets the options as arguments too, since variables such as SBATCH_ACCOUNT override the script's lines.
func submit(ctx context.Context, path, script string, options []string) (string, error) {
	if err := atomicfile.WriteBytes(path, []byte(script)); err != nil {
		return "", err
	}
	command := exec.CommandContext(ctx, "sbatch", append([]string{"--parsable"}, options...)...)
	// No argument could keep this one from making the merge an array.
	command.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SBATCH_ARRAY_INX=") })
	command.Stdin = strings.NewReader(script)
	answer, err := output(command)
	if err != nil {
		return "", err
	}
	found := jobNumber.FindStringSubmatch(answer)
	if found == nil {
		return "", fmt.Errorf("sbatch answered %.200q and no job number; see squeue for whether the job is queued", answer)
	}
	return found[1], nil
}
