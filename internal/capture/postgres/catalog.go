package postgres

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
	"github.com/dbsim/dbsim/internal/input/usererr"
	"github.com/dbsim/dbsim/trace"
)

var catalogColumns = []string{"tablespace", "database", "filenode", "pages", "name", "kind", "of_table"}

func readCatalog(input io.Reader, name string) (Catalog, error) {
	tidy := func(cell string) string { return strings.ToLower(strings.TrimSpace(cell)) }
	table, err := delimited.NewTable(delimited.NewLines(input, name), delimited.Hints{
		IsName: func(cell string) bool { return tidy(cell) == "filenode" },
	})
	if err != nil {
		return nil, err
	}
	columns := make([]int, len(catalogColumns))
	for i, column := range catalogColumns {
		if columns[i] = slices.IndexFunc(table.Header, func(cell string) bool { return tidy(cell) == column }); columns[i] < 0 {
			return nil, usererr.At(name, table.HeaderLine, "has no column %s; make it with the SQL that \"dbsim trace capture postgres-catalog\" prints", column)
		}
	}
	catalog := Catalog{}
	for {
		cells, err := table.Next()
		switch {
		case errors.Is(err, io.EOF) && len(catalog) == 0:
			return nil, usererr.At(name, 0, "lists no relation; list the catalog again")
		case errors.Is(err, io.EOF):
			return catalog, nil
		case err != nil:
			return nil, err
		}
		row := make([]string, len(columns))
		for i, column := range columns {
			row[i] = delimited.Text(cells[column])
		}
		if err := addListed(catalog, row); err != nil {
			return nil, table.Errorf("%w", err)
		}
	}
}

// addListed takes cells in the order of catalogColumns.
func addListed(catalog Catalog, cells []string) error {
	var n [4]uint32
	for i := range n {
		number, err := strconv.ParseUint(cells[i], 10, 32)
		if n[i] = uint32(number); err != nil {
			return fmt.Errorf("%s is %.30q; write a whole number in plain digits, as psql does", catalogColumns[i], cells[i])
		}
	}
	key, entry := Relation{n[0], n[1], n[2]}, Listed{File: trace.File{Name: cells[4], Pages: uint64(n[3])}, Table: cells[6]}
	switch strings.ToLower(cells[5]) {
	case "table":
	case "index":
		entry.Kind = trace.Index
	default:
		return fmt.Errorf("kind is %.30q; write table or index", cells[5])
	}
	if entry.Name == "" || entry.Table == "" {
		return errors.New("the name or of_table is empty; list the catalog again")
	}
	if other, known := catalog[key]; known && other != entry {
		return fmt.Errorf("filenode %d is listed above as %.60q with %d pages; keep one of the rows", key.Filenode, other.Name, other.Pages)
	}
	catalog[key] = entry
	return nil
}
