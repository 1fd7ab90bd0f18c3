package yamlnode

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"sort"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

var (
	libraryPrefix = regexp.MustCompile(`^yaml: (line \d+: )?`)
	tabIndented   = regexp.MustCompile(`^ *\t`)
	slashComment  = regexp.MustCompile(`(^|\s)//`)
	tightColon    = regexp.MustCompile(`^\s*[\w.-]+[:=][^\s]|^\s*[\w.-]+\s+=`)
)

// mends are for the library's messages, by a part of their text.
var mends = []struct{ cause, mend string }{
	{"escape", `in a Windows path, write / for \ or use single quotes`},
	{"hexdecimal", `in a Windows path, write / for \ or use single quotes`},
	{"unknown anchor", "define it with & further up, or put a value that starts with * in quotes"},
	{"alphabetic or numeric", "put a value that starts with * or & in quotes"},
	{"cannot start any token", "put a value that starts with %, @ or ` in quotes"},
	{"',' or", "check the commas, and that each bracket is closed"},
	{"end of stream", "close the quotation"},
	{"mapping values", "check the indentation, and put a value that holds a colon in quotes"},
	{"max depth", "nest less deeply"},
	{"control characters", "if it is a text file, save it as UTF-8"},
}

func syntaxError(file, text string, err error) error {
	cause := libraryPrefix.ReplaceAllString(err.Error(), "")
	lines := strings.SplitAfter(text, "\n")
	at := faultyLine(lines, cause)
	mend := "check the indentation, and that each key is followed by a colon and a space"
	for _, known := range mends {
		if strings.Contains(cause, known.cause) {
			mend = known.mend
			break
		}
	}
	switch {
	case tabIndented.MatchString(lines[at]) && !strings.HasPrefix(strings.TrimSpace(text), "{"):
		mend = "indent with spaces, not tabs"
	case strings.HasPrefix(lines[at], "```"):
		mend = "remove the ``` lines, which belong to Markdown"
	case slashComment.MatchString(lines[max(0, at-1)]) || slashComment.MatchString(lines[at]):
		mend = "start a comment with #, not //"
	case at > 0 && tightColon.MatchString(lines[at-1]):
		at--
		fallthrough
	case tightColon.MatchString(lines[at]):
		mend = "write key: value, with a space after the colon"
	}
	return usererr.At(file, at+1, "this is not valid YAML (%.200s); %s", cause, mend)
}

// faultyLine finds the line, from 0, with which the text comes to fail for that
// cause. The library's own number is often absent, or that of the enclosing block.
func faultyLine(lines []string, cause string) int {
	return sort.Search(len(lines)-1, func(last int) bool {
		decoder := yaml.NewDecoder(bytes.NewBufferString(strings.Join(lines[:last+1], "")))
		for {
			if err := decoder.Decode(&yaml.Node{}); err != nil {
				return !errors.Is(err, io.EOF) && strings.HasSuffix(err.Error(), cause)
			}
		}
	})
}
