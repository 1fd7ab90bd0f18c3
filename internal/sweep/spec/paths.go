package spec

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/suggest"
	"github.com/dbsim/dbsim/internal/input/yamlnode"
)

// locate turns a path as written into one to open. In the file it is relative
// to the file; on the command line, to the working folder first.
func (e *Experiment) locate(written option) string {
	path := written.String()
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	var candidates []string
	for _, spelling := range []string{path, strings.ReplaceAll(path, `\`, "/")} { // the file may come from Windows
		if filepath.IsAbs(spelling) || written.node.File == CommandLine {
			candidates = append(candidates, spelling)
		}
		if !filepath.IsAbs(spelling) {
			candidates = append(candidates, filepath.Join(filepath.Dir(e.Source.File), spelling))
		}
	}
	for _, candidate := range candidates {
		if _, err := os.Stat(candidate); err == nil || len(matches(candidate)) > 0 {
			return candidate
		}
	}
	return candidates[0]
}

// matches lists the traces that are in a folder, or fit a pattern whose last element has a * or ?.
func matches(path string) []string {
	folder, pattern := filepath.Dir(path), filepath.Base(path)
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		folder, pattern = path, "*"
	}
	if !strings.ContainsAny(pattern, "*?") {
		return nil
	}
	entries, _ := os.ReadDir(folder) // a folder that cannot be read has no match
	var files []string
	for _, entry := range entries {
		file := filepath.Join(folder, entry.Name())
		if fits, _ := filepath.Match(pattern, entry.Name()); !fits || isNoTrace(entry.Name()) {
			continue
		}
		if info, err := os.Stat(file); err != nil || !info.IsDir() { // a broken link is reported on opening
			files = append(files, file)
		}
	}
	return files
}

// isNoTrace is true for experiments, and for what systems leave in a folder.
func isNoTrace(name string) bool {
	return experimentExtension.MatchString(name) || strings.HasPrefix(name, ".") || strings.EqualFold(name, "Thumbs.db") || strings.EqualFold(name, "desktop.ini")
}

// Member is one trace of a query.
type Member struct {
	Name string // empty if the query has just the one
	Path string
}

// Traces lists the files of an ingredient of the kind [TraceKey].
func (in Ingredient) Traces() ([]Member, error) {
	found, err := members(in.Settings[TraceKey], in.Node)
	if err != nil || in.Member == "" {
		return found, err
	}
	var names []string
	for _, m := range found {
		names = append(names, m.Name)
	}
	at := indexFold(names, in.Member)
	if at < 0 {
		return nil, fmt.Errorf("the mix names %s/%s, which is not among these traces; %s",
			in.Name, in.Member, suggest.Mend(in.Member, slices.DeleteFunc(names, func(name string) bool { return name == "" })))
	}
	return found[at : at+1], nil
}

// members lists the traces that a path stands for. Errors are placed at the node.
func members(path string, node *yamlnode.Node) ([]Member, error) {
	info, err := os.Stat(path)
	if err == nil && !info.IsDir() {
		return []Member{{Path: path}}, nil
	}
	files := matches(path)
	switch {
	case len(files) == 0 && strings.ContainsAny(path, "\t\n\r\a\b\f\v"):
		return nil, node.Errorf(`there is no file %q; in a Windows path, write / for \ or use single quotes`, path)
	case len(files) == 0:
		return nil, node.Errorf("there is no trace at %s; paths are relative to the experiment's file", yamlnode.Printable(path))
	case len(files) > MaxTraces:
		return nil, node.Errorf("names %d files, and the limit is %d; narrow the pattern, or join them into one trace", len(files), MaxTraces)
	}
	found, uses := make([]Member, len(files)), map[string]int{}
	for i, file := range files {
		name, _, _ := strings.Cut(filepath.Base(file), ".")
		found[i] = Member{name, file}
		uses[strings.ToLower(name)]++
	}
	for i := range found {
		if uses[strings.ToLower(found[i].Name)] > 1 {
			found[i].Name = filepath.Base(found[i].Path)
		}
	}
	return found, nil
}
