package output_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output"
	"github.com/dbsim/dbsim/internal/output/chart"
	"github.com/dbsim/dbsim/internal/output/table"
)

var layout = output.Layout{Tables: []string{"a", "b", "c-[0-9]"}}

func tables(value int, names ...string) output.Contents {
	contents := output.Contents{Tables: map[string]*table.Table{}}
	for _, name := range names {
		contents.Tables[name] = &table.Table{Columns: []string{"x", "y"}, Rows: [][]table.Cell{{table.Int(value), table.Int(0)}}}
	}
	return contents
}

func mustSave(t *testing.T, folder output.Folder, contents output.Contents) {
	t.Helper()
	if _, err := folder.Save(layout, contents); err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, folder output.Folder, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(folder.Path, name), []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestOnlyOurOwnUnchangedFilesAreRemovedAsStale(t *testing.T) {
	folder := output.Folder{Path: t.TempDir()}
	mustSave(t, folder, tables(1, "a", "b", "c-1", "c-2"))
	write(t, folder, "c-1.csv", "x,y\n2,0\n")
	write(t, folder, "c-3.csv", "x,y\n1,0\n")
	folder.Guard.Protect(filepath.Join(folder.Path, "c-2.csv"))
	folder.Guard.Force = true
	mustSave(t, folder, tables(1, "a"))
	if left, _ := fs.Glob(os.DirFS(folder.Path), "*.csv"); !slices.Equal(left, []string{"a.csv", "c-1.csv", "c-2.csv", "c-3.csv"}) {
		t.Errorf("the folder holds %q", left)
	}
}

func TestAFileThatAppearsDuringTheWorkIsKept(t *testing.T) {
	folder := output.Folder{Path: t.TempDir()}
	if err := folder.Check(layout); err != nil {
		t.Fatal(err)
	}
	write(t, folder, "b.csv", "mine")
	if paths, err := folder.Save(layout, tables(1, "a", "b")); !usererr.Is(err) || len(paths) > 0 {
		t.Errorf("wrote %q, with the error %v", paths, err)
	}
}

func TestAFileOutsideTheLayoutIsAnError(t *testing.T) {
	if _, err := (output.Folder{Path: t.TempDir()}).Save(layout, tables(1, "d")); err == nil {
		t.Error("it was saved")
	}
}

func TestWritersThatShareAFolderKnowEachOthersFiles(t *testing.T) {
	folder := output.Folder{Path: t.TempDir()}
	var writers errgroup.Group
	for i := range 40 {
		writers.Go(func() error {
			_, err := folder.Save(layout, tables(i, "a", fmt.Sprint("c-", i%3)))
			return err
		})
	}
	if err := errors.Join(writers.Wait(), folder.Check(layout)); err != nil {
		t.Error(err)
	}
}

// The checksum in the fixture is the start of what sha256sum gives for the table.
func TestLedgerOfVersion1(t *testing.T) {
	ledger, err := os.ReadFile("testdata/v1.ledger")
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		ledger, table string
		ours          bool
	}{
		{string(ledger), "x,y\n1,0\n", true},
		{string(ledger), "x,y\r\n1,0\r\n", true},
		{string(ledger), "x,y\n1,1\n", false},
		{strings.Replace(string(ledger), "written 1", "written 2", 1), "x,y\n1,0\n", false},
	} {
		folder := output.Folder{Path: t.TempDir()}
		write(t, folder, ".dbsim-written", c.ledger)
		write(t, folder, "a.csv", c.table)
		if err := folder.Check(layout); (err == nil) != c.ours {
			t.Errorf("%q under %q gave %v", c.table, c.ledger, err)
		}
	}
}

// These are known without a ledger, as those of a lone page or of a clone must be.
func TestWhatIsDrawnTodayIsRecognised(t *testing.T) {
	folder := output.Folder{Path: t.TempDir(), Formats: chart.Formats}
	all := output.Layout{Tables: []string{"a"}, Figures: []string{"f"}, Page: output.PageInFolder, Mark: output.Mark{Table: "a", Header: "x,y"}}
	contents := tables(1, "a")
	contents.Figures = map[string]chart.Figure{"f": {Title: `a "title"`, Panels: []chart.Panel{{}}}}
	_, err := folder.Save(all, contents)
	if err = errors.Join(err, os.Remove(filepath.Join(folder.Path, ".dbsim-written")), folder.Check(all)); err != nil {
		t.Fatal(err)
	}
	if err := os.Remove(filepath.Join(folder.Path, "a.csv")); err != nil || folder.Check(all) == nil {
		t.Errorf("%v, or a PDF passes with no table to vouch for it", err)
	}
}
