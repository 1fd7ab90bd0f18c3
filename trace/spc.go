package trace

import (
	"strings"
	"time"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// spcFormat is the Storage Performance Council's, used by the UMass traces. A row is storage
// unit, block address, byte length, r or w, time in seconds, and anything. Each unit is a file.
var spcFormat = format{
	name:       "spc",
	extensions: []string{".spc"},
	takes:      append([]string{"page_size"}, tableSettings...),
	matches:    isSPC,
	open:       openSPC,
}

const (
	spcWidth  = 5
	spcSector = 512
)

// isSPC without a name wants lengths of whole sectors.
func isSPC(in *input, named bool) bool {
	return in.looksLike(func(row []string) bool {
		if len(row) < spcWidth || !strings.EqualFold(row[3], "r") && !strings.EqualFold(row[3], "w") {
			return false
		}
		length, err := parseQuantity([]byte(row[2]))
		return named || (isQuantity(row[0]) && err == nil && length%spcSector == 0 && delimited.IsNumber(row[4]))
	}) && (named || in.hasNoHeaderOr(0, "asu"))
}

func openSPC(in *input) (Source, error) {
	source, err := in.fixedColumns(spcWidth, "storage unit, block, length, r or w, and time")
	if err != nil {
		return nil, err
	}
	source.table.AllowExtra = true
	source.readFile(0)
	source.readRange(extent{start: 1, length: 2, startUnit: spcSector, pageSize: in.options.pageSize()})
	source.readOp(3, "")
	source.readTime(4, time.Second)
	return source, nil
}
