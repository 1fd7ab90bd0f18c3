package trace

import "strings"

// fieldNames spells each bit of [Fields], lowest first.
var fieldNames = []string{"files", "writes", "time", "cpu", "transactions", "queries", "hints", "server"}

const allFields = HasFiles | HasWrites | HasTime | HasCPU | HasTxns | HasQueries | HasHints | HasServer

// String lists the fields, separated by spaces.
func (f Fields) String() string {
	var names []string
	for bit, name := range fieldNames {
		if f.Has(1 << bit) {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}
