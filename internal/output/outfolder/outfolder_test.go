package outfolder_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/dbsim/dbsim/internal/output/atomicfile"
	"github.com/dbsim/dbsim/internal/output/outfolder"
)

func TestOnlyListedFilesInTheFolderAreRemoved(t *testing.T) {
	for heading, known := range map[string]bool{"dbsim-files 1": true, "dbsim-files 2": false} {
		dir := filepath.Join(t.TempDir(), "out")
		stays := map[string]bool{"stale.csv": !known, "new.csv": true, "mine.csv": true, "../outside.csv": true}
		for name := range stays {
			write(t, filepath.Join(dir, name), "")
		}
		write(t, filepath.Join(dir, ".dbsim-files"), heading+"\n..\n../outside.csv\ngone.csv\nnew.csv\nstale.csv\n")
		if err := outfolder.Record(dir, []string{filepath.Join(dir, "new.csv")}, func(string) bool { return true }); err != nil {
			t.Fatal(err)
		}
		for name, want := range stays {
			if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != want {
				t.Errorf("%s: %s should stay: %v, but got %v", heading, name, want, err)
			}
		}
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := atomicfile.WriteBytes(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
}
