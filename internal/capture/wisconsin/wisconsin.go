// Package wisconsin writes the database and the queries of Chou's study for SQLite.
//
// The relations follow the Wisconsin benchmark: thirteen integers and three strings
// of 52 characters, which made 182 bytes in the original. They are the same every time.
// A page of 4 KiB holds 21 tuples, against Chou's 22, and the queries return their rows, where his wrote them to a relation.
// SQLite has no hash join, so in query VI a temporary B-tree and a Bloom filter take its place.
package wisconsin

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/dbsim/dbsim/internal/capture/sqlite"
	"github.com/dbsim/dbsim/internal/core/rng"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/internal/output/atomicfile"
	"github.com/dbsim/dbsim/internal/output/overwrite"
)

//go:embed wisconsin.sql
var queries string

// Write puts wisconsin.db and wisconsin.sql into the folder. If either is there, it writes neither, unless the guard forces it.
func Write(folder string, guard overwrite.Guard) (database, sql string, err error) {
	database, sql = filepath.Join(folder, "wisconsin.db"), filepath.Join(folder, "wisconsin.sql")
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", "", usererr.Errorf("%w; name a folder that can be written", err)
	}
	absolute, err := filepath.Abs(database) // a relative path could pass for a URI
	if err != nil {
		return "", "", err
	}
	// SQLite would delete a log or journal that it finds beside a new database.
	for _, path := range []string{database + "-wal", database + "-journal"} {
		if _, err := os.Lstat(path); err == nil {
			return "", "", usererr.At(path, 0, "is there already, and belongs to a database that may be in use; remove it or name another folder")
		}
	}
	if err := cmp.Or(guard.CheckNew(database), guard.CheckNew(sql)); err != nil {
		return "", "", err
	}
	if err := atomicfile.WriteBytes(database, nil); err != nil {
		return "", "", err
	}
	if err := atomicfile.WriteBytes(sql, []byte(queries)); err != nil {
		return "", "", errors.Join(err, os.Remove(database))
	}
	if err := sqlite.Create(absolute, schema()); err != nil {
		return "", "", errors.Join(err, os.Remove(database), os.Remove(sql))
	}
	return database, sql, nil
}

func schema() []string {
	statements := []string{"PRAGMA page_size = 4096", "BEGIN"}
	for _, relation := range []struct {
		name   string
		tuples int
	}{{"A", 10_000}, {"B", 10_000}, {"Aprime", 1000}, {"Bprime", 300}} {
		statements = append(statements, `CREATE TABLE `+relation.name+` (
  unique1 INTEGER, unique2 INTEGER PRIMARY KEY, two INTEGER, four INTEGER, ten INTEGER, twenty INTEGER, hundred INTEGER,
  thousand INTEGER, twothous INTEGER, fivethous INTEGER, tenthous INTEGER, odd100 INTEGER, even100 INTEGER,
  stringu1 TEXT, stringu2 TEXT, string4 TEXT)`, fill(relation.name, relation.tuples))
	}
	return append(statements, "CREATE INDEX B_unique1 ON B (unique1)", "COMMIT")
}

// fill numbers the tuples in unique2, and gives unique1 the same numbers in random order.
func fill(relation string, tuples int) string {
	order := strings.ReplaceAll(fmt.Sprint(rng.New(1, relation).Perm(tuples)), " ", ",")
	return fmt.Sprintf(`INSERT INTO %s SELECT value, key, value %% 2, value %% 4, value %% 10, value %% 20, value %% 100,
  value %% 1000, value %% 2000, value %% 5000, value %% 10000, value %% 50 * 2 + 1, value %% 50 * 2 + 2,
  format('%%07d%%.45c', value, 'x'), format('%%07d%%.45c', key, 'x'), format('%%.4c%%.48c', substr('AHOV', key %% 4 + 1, 1), 'x')
FROM json_each('%s')`, relation, order)
}
