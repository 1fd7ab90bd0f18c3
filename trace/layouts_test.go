package trace_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

var layoutCount = flag.Int("layouts", 150, "the number of random layouts to try")

const testPage = 4096

// request is one row of a known trace, in bytes.
type request struct {
	row, file, offset, length int
	isWrite                   bool
}

// column is a name, and the cell that it has in a row.
type column struct {
	name string
	cell func(request) any
}

// layoutMaker writes a random trace in one of the ways of the wild. Names may be usual, unknown or misleading.
type layoutMaker struct{ *rand.Rand }

func pick[T any](m layoutMaker, choices ...T) T { return choices[m.IntN(len(choices))] }

func (m layoutMaker) column(names string, cell func(request) any) column {
	return column{pick(m, strings.Fields(names)...), cell}
}

// requests have lengths of up to so many grains, and may run on from one another.
func (m layoutMaker) requests(files, grain, longest int) (requests []request) {
	first, span, sequential := pick(m, 0, 100, 1_000_000), pick(m, 30, 500, 50_000), pick(m, 0, 0, 0.1, 0.6)
	for row := range pick(m, 25, 60, 150) {
		r := request{row, m.IntN(files), (first + m.IntN(span)) * testPage, grain * (1 + m.IntN(longest)), m.IntN(4) == 0}
		r.offset += m.IntN(max(1, testPage/grain)) * grain
		if row > 0 && m.Float64() < sequential {
			r.file = requests[row-1].file
			r.offset = requests[row-1].offset + requests[row-1].length
		}
		requests = append(requests, r)
	}
	return requests
}

// addresses returns the requests, and the columns that say where they go.
func (m layoutMaker) addresses(files int) ([]request, []column) {
	offset := func(names string, unit int) column {
		return m.column(names, func(r request) any { return r.offset / unit })
	}
	length := func(names string, unit int) column {
		return m.column(names, func(r request) any { return r.length / unit })
	}
	end := func(names string, unit, less int) column {
		return m.column(names, func(r request) any { return (r.offset+r.length)/unit - less })
	}
	const byteOffsets, sectors, sizes = "offset io_offset pos start lba", "sector lba start_sector offset block", "size bytes len io_size transfer_length_bytes xfer"
	inK := m.column("size bs len", func(r request) any { return fmt.Sprint(r.length>>10, "K") })
	inHex := m.column("offset pos", func(r request) any { return fmt.Sprintf("%#x", r.offset) })
	switch m.IntN(8) {
	case 0:
		return m.requests(files, testPage, 1), []column{offset("page block page_no key where", testPage)}
	case 1:
		return m.requests(files, testPage, 4), []column{offset("page block start lba", testPage), length("npages blocks len", testPage)}
	case 2:
		return m.requests(files, 1, 20_000), []column{offset("offset file_offset pos", 1), length(sizes, 1)}
	case 3:
		return m.requests(files, sectorSize, 32), []column{offset(sectors, sectorSize), pick(m, length(sizes, 1), length("sectors nr_sector size n", sectorSize))}
	case 4:
		return m.requests(files, testPage, 4), pick(m,
			[]column{offset("start offset from", 1), end("end stop until", 1, m.IntN(2))},
			[]column{offset("first_page page", testPage), end("last_page last", testPage, 1)})
	case 5:
		return m.requests(files, testPage, 4), []column{offset(sectors, sectorSize), pick(m, length(sizes+" latency", 1), length("sectors size n", sectorSize), inK)}
	}
	return m.requests(files, testPage, 4), []column{
		pick(m, offset(byteOffsets, 1), offset(byteOffsets, 1), inHex),
		pick(m, length(sizes+" time cost", 1), length("size len count", sectorSize), length("size size_kb", 1024), inK),
	}
}

const sectorSize = 512

// extras are columns that have no bearing on the references.
func (m layoutMaker) extras() []column {
	return slices.DeleteFunc([]column{
		m.column("time_s ts when", func(r request) any { return fmt.Sprintf("%.3f", float64(r.row)/8) }),
		m.column("issued_ns stamp", func(r request) any { return 1_700_000_000_000_000_000 + 1_000_003*r.row }),
		m.column("date at", func(r request) any { return fmt.Sprintf("2024-01-31T09:%02d:%02d", r.row/60, r.row%60) }),
		m.column("seq request_no segment", func(r request) any { return r.row }),
		m.column("response took", func(request) any { return fmt.Sprintf("%.4f", m.Float64()) }),
		m.column("lat_us svc", func(request) any { return 70 + m.IntN(9000) }),
		m.column("host origin", func(request) any { return "db1" }),
		m.column("version flags", func(request) any { return 3 }),
		m.column("thread client", func(request) any { return 4001 + m.IntN(5) }),
		m.column("hit", func(request) any { return m.IntN(2) }),
		m.column("request_id tag", func(request) any { return fmt.Sprintf("q-%08x", m.Uint32()) }),
		m.column("sql remark", func(request) any { return fmt.Sprintf(`"select %d from t"`, m.IntN(1e6)) }),
	}, func(column) bool { return m.IntN(7) > 0 })
}

// layout returns a file and its requests.
func (m layoutMaker) layout() (string, []request) {
	files := pick(m, 1, 1, 3, 12)
	requests, columns := m.addresses(files)
	if files > 1 {
		form, names := pick(m, "%d", "vd%d", "1638%d"), "file disk dev shard volume_id tenant_id"
		if strings.Contains(columns[0].name, "offset") {
			names += " block_id obj_id key"
		}
		columns = append(columns, m.column(names, func(r request) any { return fmt.Sprintf(form, r.file) }))
	}
	ops, names := strings.Fields(pick(m, "R W", "read write", "GET SET", "RA WS", "0 1", "1 0")), "op type rw dir T"
	if ops[0] > "9" {
		names += " status result"
	}
	columns = append(columns, m.column(names, func(r request) any { return ops[map[bool]int{true: 1}[r.isWrite]] }))
	columns = append(columns, m.extras()...)
	m.Shuffle(len(columns), func(i, j int) { columns[i], columns[j] = columns[j], columns[i] })
	delimiter, style := pick(m, ",", ";", "\t", " ", "   ", " | "), pick(m, "header", "header", "pairs", "bare")
	hasTail := style != "header" && m.IntN(5) == 0
	var text strings.Builder
	line := func(cell func(column) any, tail ...string) {
		var cells []string
		for _, c := range columns {
			cells = append(cells, fmt.Sprint(cell(c)))
		}
		fmt.Fprintln(&text, strings.Join(append(cells, tail...), delimiter))
	}
	if style == "header" {
		line(func(c column) any { return c.name })
	}
	for _, r := range requests {
		var tail []string
		if hasTail && r.row%7 == 3 {
			tail = []string{map[string]string{"pairs": "note="}[style] + "slow"}
		}
		line(func(c column) any { return fmt.Sprint(map[string]string{"pairs": c.name + "="}[style], c.cell(r)) }, tail...)
	}
	return text.String(), requests
}

// shapeOfWords numbers the pages in order of first use, and keeps the marks of writes. That is all that the counts depend on.
func shapeOfWords(references []string) string {
	var shape strings.Builder
	numbers := map[string]int{}
	for _, reference := range references {
		page, isWrite := strings.CutPrefix(reference, "w")
		if numbers[page] == 0 {
			numbers[page] = len(numbers) + 1
		}
		fmt.Fprint(&shape, numbers[page], isWrite, " ")
	}
	return shape.String()
}

func shapeOfRequests(requests []request) string {
	var references []string
	for _, r := range requests {
		for page := r.offset / testPage; page*testPage < r.offset+r.length; page++ {
			references = append(references, fmt.Sprint(map[bool]string{true: "w"}[r.isWrite], r.file, ":", page))
		}
	}
	return shapeOfWords(references)
}

func TestRandomLayoutsGiveTheRightReferencesOrAQuestion(t *testing.T) {
	var read, first, later, missed int
	for seed := range uint64(*layoutCount) {
		contents, requests := layoutMaker{rand.New(rand.NewPCG(seed, 1))}.layout()
		want := shapeOfRequests(requests)
		got, notes, err := readWith(t, nameless, contents, nil)
		if err == nil {
			if shapeOfWords(strings.Fields(got)) != want {
				t.Errorf("seed %d is misread as %.80s:\n%.250s\n%s", seed, got, contents, notes)
			}
			read++
			continue
		}
		var readings []string
		for _, offered := range answerPattern.FindAllStringSubmatch(err.Error(), -1) {
			got, _, err := readWith(t, nameless, contents, withFlags(nil, offered[1]))
			if err != nil {
				t.Errorf("seed %d: the advice %s leads to: %v", seed, offered[1], err)
			}
			readings = append(readings, shapeOfWords(strings.Fields(got)))
		}
		switch rank := slices.Index(readings, want); {
		case readings == nil:
			t.Errorf("seed %d has no offer:\n%.250s\n%v", seed, contents, err)
		case rank == 0:
			first++
		case rank > 0:
			later++
		default:
			missed++
			t.Logf("seed %d lacks the right offer:\n%.250s\n%v", seed, contents, err)
		}
	}
	t.Logf("%d are read; the right reading is offered first for %d, later for %d, and not at all for %d", read, first, later, missed)
	if missed > *layoutCount/10 || first < later {
		t.Error("the ranking has got worse")
	}
}
