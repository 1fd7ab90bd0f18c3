package sqlite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/dbsim/dbsim/internal/input/textfile"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/progress"
)

const magic = "SQLite format 3\x00"

// parts are the suffixes of the files that hold a database's contents. The -shm file is only an index of the -wal.
var parts = []string{"", "-wal", "-journal"}

// checkDatabase refuses a path that names no SQLite database.
func checkDatabase(path string) error {
	if info, err := os.Stat(path); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
		return usererr.At(path, 0, "is a pipe or a device; name the database's file")
	}
	file, err := textfile.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read
	head, err := io.ReadAll(io.LimitReader(file, int64(len(magic))))
	switch {
	case err != nil || string(head) == magic || len(head) == 0:
		return err
	case strings.EqualFold(filepath.Ext(path), ".sql"):
		return usererr.At(path, 0, "is not a SQLite database; name the database first, and the SQL file second")
	}
	return usererr.At(path, 0, "is not a SQLite database, or is compressed or encrypted; name a plain one")
}

// snapshot copies a database with its log or journal, which SQLite applies when it opens the copy.
// It takes no lock, so it makes sure that nothing was written meanwhile.
func snapshot(ctx context.Context, path, target string, log io.Writer) error {
	const attempts = 3
	source, err := filepath.EvalSymlinks(path) // the log lies beside the real file
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	meter := progress.Start(log, "Copied", "MiB")
	defer meter.Stop()
	for range attempts {
		before := versions(source)
		var size int64
		for _, part := range before {
			size += part.size
		}
		meter.Set(0, int(size/mebibyte))
		for _, suffix := range parts {
			if err := copyFile(ctx, source+suffix, target+suffix, meter); err != nil {
				return fmt.Errorf("making a private copy of %s: %w", path, err)
			}
		}
		if slices.Equal(before, versions(source)) {
			return nil
		}
	}
	return usererr.At(path, 0, "keeps changing while it is copied; capture from a backup, which sqlite3 makes with .backup FILE")
}

const mebibyte = 1 << 20

type version struct{ size, modified int64 }

func versions(path string) []version {
	found := make([]version, len(parts))
	for i, suffix := range parts {
		if info, err := os.Stat(path + suffix); err == nil {
			found[i] = version{info.Size(), info.ModTime().UnixNano()}
		}
	}
	return found
}

// copyFile leaves no target if there is no source.
func copyFile(ctx context.Context, source, target string, meter *progress.Meter) error {
	if err := os.RemoveAll(target); err != nil {
		return err
	}
	in, err := textfile.Open(source)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // only read
	out, err := os.OpenFile(target, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	for err == nil {
		if err = ctx.Err(); err == nil {
			if _, err = io.CopyN(out, in, mebibyte); err == nil {
				meter.Step()
			}
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, out.Close())
}
