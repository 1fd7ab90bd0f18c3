package trace

import "strings"

// msrFormat is the MSR Cambridge block traces. A row is time in ticks of 100 ns, host,
// disk, Read or Write, byte offset, byte length and response time. Each disk is a file.
var msrFormat = format{
	name:       "msr",
	extensions: []string{".msr"},
	takes:      append([]string{"page_size", "write_values"}, tableSettings...),
	matches:    isMSR,
	open:       openMSR,
}

const msrWidth = 7

func isMSR(in *input, named bool) bool {
	return in.looksLike(func(row []string) bool {
		return len(row) >= msrWidth && (strings.EqualFold(row[3], "read") || strings.EqualFold(row[3], "write"))
	}) && len(in.rows.Used()) == msrWidth && (named || in.hasNoHeaderOr(4, "offset"))
}

func openMSR(in *input) (Source, error) {
	c, source, err := in.fixedColumns(msrWidth, "time, host, disk, Read or Write, offset, length and response time")
	if err != nil {
		return nil, err
	}
	c.readTime(source, 0, windowsTick)
	source.readFile(1, 2)
	c.readOp(source, 3)
	source.readRange(in.byteExtent(4, 5))
	return source, nil
}
