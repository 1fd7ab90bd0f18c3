package sqltext

import (
	"errors"
	"regexp"
	"slices"
	"strings"
)

// The shell's .quit ends the file that it is in, and .exit also those that have read it.
var errQuit, errExit = errors.New(".quit"), errors.New(".exit")

// displayCommands change nothing in the database, nor in how its statements run.
var displayCommands = strings.Fields(`.auth .backup .bail .binary .changes .clone .crlf .crnl .databases .dbinfo .dbtotxt .dump .echo .eqp
	.excel .explain .fullschema .headers .help .indexes .indices .lint .log .mode .nullvalue .once .output .print .progress .prompt .save
	.scanstats .schema .separator .sha3sum .show .stats .tables .timeout .timer .trace .version .vfsinfo .vfslist .vfsname .width .www`)

// abbreviates reports whether a word is the command, or at least so much of its start. The shell takes either.
func abbreviates(word, command string, least int) bool {
	return len(word) >= least && strings.HasPrefix(command, word)
}

func isDisplayCommand(word string) bool {
	return slices.ContainsFunc(displayCommands, func(command string) bool { return abbreviates(word, command, len(".xx")) })
}

func mendForCommand(word string) string {
	switch {
	case abbreviates(word, ".open", len(".op")):
		return "remove the line, and name the database on the command line"
	case abbreviates(word, ".parameter", len(".par")):
		return "write the values into the statements"
	}
	return "run it in sqlite3 beforehand, and remove the line"
}

var commandWord = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)

func commandWords(line string) []string {
	words := commandWord.FindAllString(strings.TrimRight(line, "; \t"), -1)
	for i, word := range words {
		words[i] = strings.Trim(word, `'"`)
	}
	return words
}
