package trace

import (
	"slices"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// arcFormat is the traces of Megiddo and Modha's ARC paper. A row is the first
// block, the number of blocks, an unused value and a request number. All are reads.
var arcFormat = format{
	name:       "arc",
	aliases:    []string{"lis"},
	extensions: []string{".lis"},
	takes:      tableSettings,
	matches:    isARC,
	open:       openARC,
}

const arcWidth = 4

// isARC without a name goes by the request number, which counts the rows or is always 0.
func isARC(in *input, named bool) bool {
	hasShape := in.looksLike(func(row []string) bool {
		return len(row) >= arcWidth && delimited.Count(row[:arcWidth], isQuantity) == arcWidth
	})
	if !hasShape || len(in.rows.Used()) != arcWidth {
		return false
	}
	if named {
		return true
	}
	if in.rows.Header != nil || !slices.Contains([]byte(" \t"), in.rows.Delimiter) {
		return false
	}
	expected, _ := parseDigits([]byte(in.rows.Sample[0][3]))
	if len(in.rows.Sample) == 1 && expected > 1 { // one row shows no counting
		return false
	}
	numbered := in.looksLike(func(row []string) bool {
		request, _ := parseDigits([]byte(row[3]))
		follows := request == 0 || request == expected
		expected = request + 1
		return follows && row[1] != "0"
	})
	if numbered {
		in.notef("its four columns are taken for ARC's ranges of blocks; if one of them is the page, set %s", option("page_column"))
	}
	return numbered
}

func openARC(in *input) (Source, error) {
	source, err := in.fixedColumns(arcWidth, "first block, block count, an unused value and request number")
	if err != nil {
		return nil, err
	}
	source.readRange(extent{start: 0, length: 1, startUnit: 1, pageSize: 1})
	return source, nil
}
