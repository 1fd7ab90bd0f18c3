// Package slurm submits a command as a job array, followed by a job that merges its results.
//
// Slurm keeps a copy of a script from the moment it is submitted. The script
// therefore carries the command's whole input, and later edits to the
// experiment do not reach a job that is still queued.
package slurm

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// Job is an array of tasks and their merge.
type Job struct {
	// Name is letters, digits, dots and dashes.
	Name  string
	Tasks int
	CPUs  int // for each task
	// Partition, Time and Account are left to the site if they are empty.
	Partition, Time, Account string

	Dir     string // the working folder of every command
	Program string
	// Task is the arguments of a task, which gets --shard I/N as well, and Input on its standard input.
	Task  []string
	Input string
	Merge []string
}

const taskLog, mergeLog = "task-%A_%a.log", "merge-%j.log"

var (
	nameForm = regexp.MustCompile(`^[\pL\pN_.,@+-]*$`)
	timeForm = regexp.MustCompile(`^((\d+-)?\d+(:\d+){0,2}|(?i:unlimited|infinite))?$`)
	bareWord = regexp.MustCompile(`^[A-Za-z0-9_./-]+$`)
)

// Check refuses what cannot be written in an #SBATCH line, where a shell's quoting does not hold.
func (j Job) Check() error {
	for _, name := range []string{j.Name, j.Partition, j.Account} {
		if !nameForm.MatchString(name) {
			return usererr.Errorf("%.60q cannot name a Slurm job, partition or account; use letters, digits and _ . , @ + -", name)
		}
	}
	if !timeForm.MatchString(j.Time) {
		return usererr.Errorf("%.60q is not a Slurm time limit; write minutes, as 30, or 1:30:00, or days-hours, as 2-12", j.Time)
	}
	return nil
}

// Script is the batch script of the array.
func (j Job) Script() string {
	return j.head(j.arrayOptions(taskLog)) +
		fmt.Sprintf("printf %%s %s |\n  %s --shard \"$SLURM_ARRAY_TASK_ID/%d\"\n", quote(j.Input), j.command(j.Task), j.Tasks)
}

// MergeScript is the batch script that runs when all tasks have ended, however they did.
func (j Job) MergeScript() string {
	return j.head(j.mergeOptions(mergeLog)) + "exec " + j.command(j.Merge) + "\n"
}

func (j Job) arrayOptions(log string) []string {
	return j.options(j.Name, fmt.Sprintf("--array=0-%d", j.Tasks-1), fmt.Sprint("--cpus-per-task=", j.CPUs), "--output="+log)
}

func (j Job) mergeOptions(log string) []string { return j.options(j.Name+"-merge", "--output="+log) }

func (j Job) options(name string, options ...string) []string {
	options = append([]string{"--job-name=" + name, "--ntasks=1"}, options...)
	for _, site := range [][2]string{{"partition", j.Partition}, {"time", j.Time}, {"account", j.Account}} {
		if site[1] != "" {
			options = append(options, "--"+site[0]+"="+site[1])
		}
	}
	return options
}

func (j Job) head(options []string) string {
	return "#!/bin/sh\n#SBATCH " + strings.Join(options, "\n#SBATCH ") + "\nset -eu\ncd " + quote(j.Dir) + "\n"
}

func (j Job) command(args []string) string {
	words := []string{quote(j.Program)}
	for _, arg := range args {
		words = append(words, quote(arg))
	}
	return strings.Join(words, " ")
}

// quote makes any text one word to the shell.
func quote(text string) string {
	if bareWord.MatchString(text) {
		return text
	}
	// sbatch refuses a script in which a carriage return ends a line.
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(text) + "'"
}
