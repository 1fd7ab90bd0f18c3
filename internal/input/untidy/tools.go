package untidy

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dbsim/dbsim/internal/input/delimited"
)

// tool is the layout of a known tool or public trace.
type tool struct {
	name string
	// names are all that its header may have, as normalName spells them. The first must be there.
	names string
	// shape serves without a header. It has a letter of columnKinds for each column, and a final + allows more.
	shape string
	// sure matches the names of files for which the shape is proof enough. For others the reading is only offered.
	sure *regexp.Regexp
	// settings are names and values in turn. They may list columns that a file lacks. Every other column is ignored.
	settings string
	// refusal says why its files cannot be read, in place of settings.
	refusal string
}

var (
	anyName = regexp.MustCompile(``)
	fioLog  = regexp.MustCompile(`_(?:[cs]?lat|bw|iops)(?:\.\d+)?\.log`)
)

// chatter matches the lines that iosnoop, bcc and Valgrind print among their rows.
var chatter = regexp.MustCompile(`^(?:Tracing block I/O|Ending tracing|Possibly lost \d+ samples|==\d+==|--\d+--)`)

var tools = []tool{
	{ // bcc, tools/biosnoop.py and libbpf-tools/biosnoop.c; D is a discard
		name: "biosnoop's output", names: "comm times timestamp pid disk t sector bytes p quems latms",
		settings: "time_column times,timestamp time_unit s file_column disk op_column t offset_column sector offset_unit 512 length_column bytes where T!=D,DS,DE",
	},
	{ // perf-tools, iosnoop
		name: "iosnoop's output", names: "latms starts ends comm pid type dev block bytes",
		settings: "time_column starts,ends time_unit s file_column dev op_column type offset_column block offset_unit 512 length_column bytes where TYPE!=D,DS,DE",
	},
	{ // fio's HOWTO, "Log File Formats", with log_offset; direction 2 is a trim
		name: "fio's latency log", shape: "nn3sa+", sure: fioLog,
		settings: "time_column 1 time_unit ms op_column 3 write_values 1 length_column 4 offset_column 5 offset_unit 1 where 3!=2",
	},
	{name: "a log of fio's", shape: "nn3z+", sure: fioLog, refusal: "it has no offsets; run fio again with log_offset=1 and log_avg_msec=0, or with write_iolog"},
	{name: "strace's output", shape: "S..+", sure: anyName, refusal: "that is no table; docs/how-to/read-a-trace.md has a command that makes one of it"},
	{ // Valgrind, lackey/lk_main.c
		name: "the output of Valgrind's lackey", shape: "ln", sure: anyName,
		settings: "op_column 1 write_values s,m offset_column 1 offset_base hex offset_unit 1 length_column 2 length_base decimal",
	},
	{ // ns, process id, process, sector, sectors, R or W, major, minor, MD5
		name: "FIU's traces", shape: "nn.nnonnh+", sure: anyName,
		settings: "time_column 1 time_unit ns offset_column 4 offset_unit 512 length_column 5 length_unit 512 op_column 6 file_column 7,8",
	},
	{
		name: "Google's Thesios traces",
		names: "requestiosizebytes filename fileoffset application ctime iozone redundancytype optype serviceclass fromflashcache cachehit " +
			"diskiosizebytes responseiosizebytes starttime disktime simulateddiskstarttime simulatedlatency latency",
		settings: "time_column starttime time_unit s file_column filename op_column optype offset_column fileoffset offset_unit 1 length_column requestiosizebytes",
	},
	{ // Tectonic; Baleen's copies number the operations
		name: "Meta's storage traces", names: "opname blockid blockidsize iooffset iosize optime pipeline usernamespace username rsshardid opcount hostname",
		settings: "time_column optime time_unit s file_column blockid op_column opname offset_column iooffset offset_unit 1 length_column iosize repeat_column opcount " +
			"write_values 3,4,6,putChunk.NotInitialized,putChunk.Permanent,putChunk.Temporary",
	},
	{name: "Alibaba's block traces", shape: "nossc", settings: "file_column 1 op_column 2 offset_column 3 length_column 4 time_column 5 time_unit us"},
	{
		name: "Tencent's block traces", shape: "cnkfn",
		settings: "time_column 1 time_unit s offset_column 2 offset_unit 512 length_column 3 length_unit 512 op_column 4 write_values 1 file_column 5",
	},
	{
		name: "MQSim's traces", shape: "nnnkf",
		settings: "time_column 1 time_unit ns file_column 2 offset_column 3 offset_unit 512 length_column 4 length_unit 512 op_column 5 write_values 0",
	},
	{name: "Twitter's cache traces", shape: "c.nnnon", settings: "time_column 1 time_unit s page_column 2 page_ids text op_column 6"},
	{name: "Wikimedia's traces", names: "relativeunix hashedpathquery hashedhostpathquery imagetype responsesize timefirstbyte",
		settings: "time_column relativeunix time_unit s page_column hashedpathquery,hashedhostpathquery"},
	{ // ms, request, object, and optionally its size and a range; a request is one reference to its object
		name: "IBM's object store traces", shape: "nR.+", sure: anyName,
		settings: "time_column 1 time_unit ms op_column 2 write_values REST.PUT.OBJECT,REST.COPY.OBJECT,REST.DELETE.OBJECT page_column 3 page_ids text",
	},
	{name: "SPC's traces", shape: "nnnwd", settings: spcSettings + " offset_unit 512 length_unit 1"},
	{name: "a trace of loads and stores", shape: "oxn", settings: "op_column 1 offset_column 2"},
}

var columnKinds = map[rune]func(*column) bool{
	'.': func(*column) bool { return true },
	'n': func(k *column) bool { return k.numbers != nil },
	'k': func(k *column) bool { return k.numbers != nil && !k.isAligned() },
	'a': func(k *column) bool { return k.isAligned() && !strings.HasPrefix(k.cells[0], "0x") },
	's': (*column).isAligned,
	'z': func(k *column) bool { return k.numbers != nil && nearlyAll(k.numbers, multipleOf(sectorSize)) },
	'S': cellsLike(`.*\b(?:p?read|p?write|l?seek)\w*\(\d.*`),
	'c': (*column).isClock,
	'o': func(k *column) bool { return holdsOps(k.cells) },
	'd': cellsLike(`[\d.,]+(?:E\+\d+)?`),
	'x': cellsLike(`0x.*`),
	'f': cellsLike(`[01]`),
	'3': cellsLike(`[012]`),
	'h': cellsLike(`[[:xdigit:]]{32,}`),
	'l': cellsLike(`[ILSM]\s+[[:xdigit:]]+`),
	'R': cellsLike(`REST\.\w+\.OBJECT`),
	'w': cellsLike(`[rwRW]`),
	'W': cellsLike(`(?i:read|write)`),
}

// cellsLike spares a third of the cells, which are refused by their lines once reading reaches them.
func cellsLike(pattern string) func(*column) bool {
	matches := names(pattern).MatchString
	return func(k *column) bool { return 3*delimited.Count(k.cells, matches) >= 2*len(k.cells) }
}

func (c *columns) fits(shape string) bool {
	shape, allowsMore := strings.CutSuffix(shape, "+")
	if len(c.used) < len(shape) || len(c.used) > len(shape) && !allowsMore {
		return false
	}
	for i, kind := range shape {
		if !columnKinds[kind](c.all[i]) {
			return false
		}
	}
	return true
}

func (c *columns) hasShape(t tool) bool {
	return c.table.Header == nil && t.shape != "" && c.fits(t.shape)
}

func (c *columns) hasHeader(t tool) bool {
	known, header := strings.Fields(t.names), mapped(c.table.Header, normalName)
	return len(known) > 0 && slices.Contains(header, known[0]) &&
		!slices.ContainsFunc(header, func(name string) bool { return name != "" && !slices.Contains(known, name) })
}

// fitted gives a tool's settings for this table, but for those that are made already. It returns nil if the table lacks part of the range.
func (c *columns) fitted(t tool) (fitted []string) {
	rest := c.free()
	for pair := range slices.Chunk(strings.Fields(t.settings), 2) {
		name, value := pair[0], pair[1]
		switch {
		case name == "where":
			value = c.in.Settings.narrowed(value)
		case !c.isOpen(name), name == "write_values" && c.in.Settings["op_column"] == none:
			continue
		case strings.HasSuffix(name, "_column"):
			choices := strings.Split(value, ",")
			found := filter(c.free(), func(k *column) bool {
				return slices.Contains(choices, normalName(k.name)) || slices.Contains(choices, strconv.Itoa(k.position+1))
			})
			if len(found) == 0 && slices.Contains([]string{"page_column", "offset_column", "length_column", "op_column"}, name) {
				return nil
			}
			if name != "file_column" {
				found = found[:min(len(found), 1)]
			}
			rest = filter(rest, func(k *column) bool { return !slices.Contains(found, k) })
			value = refs(found...)
		}
		if value != "" {
			fitted = append(fitted, name, value)
		}
	}
	if len(rest) > 0 && fitted != nil {
		fitted = append(fitted, "ignore_columns", refs(slices.Concat(c.roles["ignore_columns"], rest)...))
	}
	return fitted
}

// findTool takes the reading of a tool that the table clearly comes from, unless the user has chosen the columns of its addresses.
func (c *columns) findTool() {
	if !c.isOpen("page_column") || !c.isOpen("offset_column") || !c.isOpen("length_column") || c.isPageChosen {
		return
	}
	for _, t := range tools {
		if !c.hasHeader(t) && (t.sure == nil || !t.sure.MatchString(c.in.Name) || !c.hasShape(t)) {
			continue
		}
		if t.refusal != "" {
			c.fail("is %s, but %s", t.name, t.refusal)
		}
		if settings := c.fitted(t); settings != nil {
			c.set(settings...)
			if c.of("length_column") != nil && c.isOpen("length_unit") {
				c.set("length_unit", "1")
			}
			c.in.Notef("it is taken for %s; if it is not, choose its columns with %s or %s", t.name, Option("page_column"), Option("offset_column"))
			return
		}
	}
}
