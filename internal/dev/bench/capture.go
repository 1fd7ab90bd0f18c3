package main

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/dbsim/dbsim/internal/capture/sqlite"
	"github.com/dbsim/dbsim/internal/output/atomicfile"
)

// The row that captures from SQLite.

const shopItems = 200_000

// sqlLoad is a file of short statements, as an application's log has.
type sqlLoad struct {
	name        string
	writes      float64 // their share of the statements
	transaction int     // statements in each, or 0 for no BEGIN and COMMIT
}

var sqlLoads = []sqlLoad{
	{"read-only in transactions", 0, 1000}, {"read-only", 0, 0},
	{"mixed in transactions", 0.2, 10}, {"mixed", 0.2, 0},
	{"growing in transactions", 1, 1000}, {"growing", 1, 0},
}

// capture holds the capture to the sqlite3 shell, which is faster than the built-in SQLite without recording.
func (b *bench) capture() error {
	const database, sql = "shop.db", "load.sql"
	items, statements := b.scaled(shopItems), b.scaled(500_000)
	if err := sqlite.Create(filepath.Join(b.dir, database), shopSchema(items)); err != nil {
		return err
	}
	ours := command{path: b.dbsim, args: []string{"trace", "capture", "sqlite", database, sql, "--out", outputDir}}
	// Like the capture, the shell works on a copy and does not wait for the drive.
	shell := command{args: []string{"-bail", "copy.db", "PRAGMA synchronous = OFF", ".restore " + database, ".output " + os.DevNull, ".read " + sql}}
	if shell.path, _ = exec.LookPath("sqlite3"); shell.path == "" {
		b.note("The baseline of capture was skipped, since sqlite3 is not on the PATH.")
	}
	for _, load := range sqlLoads {
		if err := atomicfile.Write(filepath.Join(b.dir, sql), func(w io.Writer) error { return load.write(w, statements, items) }); err != nil {
			return err
		}
		used, err := b.compare(b.repeats, ours, shell)
		if err != nil {
			return err
		}
		b.add(line{
			row: "capture", name: load.name + ", sqlite3", unit: "s", ours: used[0].seconds, baseline: used[1].seconds,
			peakMiB: used[0].peakMiB, target: "<= 3, < 300 MiB", met: used[0].seconds <= 3*used[1].seconds && used[0].peakMiB < 300,
		})
	}
	return nil
}

func shopSchema(items int) []string {
	return []string{
		"CREATE TABLE item (id INTEGER PRIMARY KEY, code TEXT, sold INTEGER, filler TEXT)",
		fmt.Sprintf("INSERT INTO item SELECT value, format('%%012d', value * 618033988749 %% 1000000000000), 0, format('%%.100c', 'x') FROM generate_series(1, %d)", items),
		"CREATE INDEX item_code ON item (code)",
		"CREATE TABLE sale (id INTEGER PRIMARY KEY, item INTEGER, note TEXT)",
		"CREATE INDEX sale_item ON sale (item)",
	}
}

func (l sqlLoad) write(w io.Writer, statements, items int) error {
	text, random := bufio.NewWriter(w), rand.New(rand.NewPCG(1, 1))
	for i := range statements {
		if l.transaction > 0 && i%l.transaction == 0 {
			fmt.Fprintln(text, "BEGIN;")
		}
		switch id, writes, kind := 1+random.IntN(items), random.Float64() < l.writes, random.Float64(); {
		case !writes && kind < 0.7:
			fmt.Fprintf(text, "SELECT * FROM item WHERE id = %d;\n", id)
		case !writes:
			fmt.Fprintf(text, "SELECT id, sold FROM item WHERE code >= '%012d' ORDER BY code LIMIT 5;\n", random.Int64N(1e12))
		case kind < 0.3:
			fmt.Fprintf(text, "UPDATE item SET sold = sold + 1 WHERE id = %d;\n", id)
		case kind < 0.35:
			fmt.Fprintf(text, "DELETE FROM item WHERE id = %d;\n", id)
		default:
			fmt.Fprintf(text, "INSERT INTO sale (item, note) VALUES (%d, '%s');\n", id, strings.Repeat("y", 40+random.IntN(80)))
		}
		if l.transaction > 0 && (i%l.transaction == l.transaction-1 || i == statements-1) {
			fmt.Fprintln(text, "COMMIT;")
		}
	}
	return text.Flush()
}
