package trace_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/dbsim/dbsim/trace"
)

func encodedAs(e encoding.Encoding) func(string) string {
	return func(text string) string {
		encoded, _ := e.NewEncoder().String(text)
		return encoded
	}
}

func endingIn(end string) func(string) string {
	return func(text string) string { return strings.ReplaceAll(text, "\n", end) }
}

func TestUntidyTextGivesTheSameResult(t *testing.T) {
	changes := map[string]func(string) string{
		"no final newline":      func(text string) string { return strings.TrimSuffix(text, "\n") },
		"CRLF":                  endingIn("\r\n"),
		"CR":                    endingIn("\r"),
		"CR CR LF":              endingIn("\r\r\n"),
		"UTF-8 mark":            encodedAs(unicode.UTF8BOM),
		"UTF-16LE":              encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":              encodedAs(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE without mark": encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE without mark": encodedAs(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"Windows-1252":          encodedAs(charmap.Windows1252),
		"Ctrl-Z":                func(text string) string { return text + "\x1a" },
		"blank lines":           func(text string) string { return "\n \n" + endingIn("\n\t\n\n")(text) },
		"comments":              func(text string) string { return "# made by \"me, 5\n" + endingIn("\n  # 1,2;3\n")(text) },
		"remarks":               endingIn(" # why\n"),
		"marks":                 endingIn("\n*\n"),
		"trailing white space":  endingIn(" \t\n"),
		"indented":              func(text string) string { return "  " + endingIn("\n  ")(text) },
		"compressed UTF-16 CRLF": func(text string) string {
			return pack(t, ".gz", encodedAs(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))(endingIn("\r\n")(text)))
		},
	}
	for _, s := range samples() {
		for what, change := range changes {
			if s.recordSize == 0 {
				s.check(t, what, change(s.contents), trace.Options{})
			}
		}
	}
}

// tableChanges rewrite a table that has commas between its cells.
var tableChanges = map[string]func(string) string{
	"commas":           func(text string) string { return text },
	"semicolons":       strings.NewReplacer(",", ";").Replace,
	"decimal commas":   strings.NewReplacer(",", ";", ".", ",").Replace,
	"tabs":             strings.NewReplacer(",", "\t").Replace,
	"pipes":            strings.NewReplacer(",", " | ").Replace,
	"aligned":          strings.NewReplacer(",", "   ").Replace,
	"spaces and comma": strings.NewReplacer(",", " , ").Replace,
	"quoted": func(text string) string {
		return strings.TrimSuffix(`"`+strings.NewReplacer(",", `","`, "\n", "\"\n\"").Replace(text), `"`)
	},
	"title":         func(text string) string { return "Trace of day 3, afternoon\n\n" + text },
	"two titles":    func(text string) string { return "My trace\nExported 2024-01-31\n" + text },
	"sep line":      func(text string) string { return "sep=;\n" + strings.ReplaceAll(text, ",", ";") },
	"empty columns": func(text string) string { return "Some title,,,\n,,,\n" + endingIn(",,\n")(text) + ",,,\n" },
	"fenced":        func(text string) string { return "```csv\n" + text + "```\n" },
}

func TestUntidyTablesGiveTheSameResult(t *testing.T) {
	for _, s := range samples() {
		if s.delimiter == "" {
			continue
		}
		tables := []string{s.contents}
		if s.header != "" {
			tables = append(tables, s.header+"\n"+s.contents, strings.ToUpper(s.header)+"\n"+s.contents)
		}
		for _, table := range tables {
			for what, change := range tableChanges {
				contents := change(strings.ReplaceAll(table, s.delimiter, ","))
				s.check(t, what, contents, trace.Options{Format: s.format})
				if s.format != "arc" { // four bare numbers are ARC only as ARC writes them
					s.check(t, what+", detected", contents, trace.Options{})
				}
			}
		}
	}
}

func TestColumnsAreFound(t *testing.T) {
	same, differ := []int{0, 1, 0}, []int{0, 1, 2}
	for _, c := range []struct {
		contents string
		options  trace.Options
		shape    []int
	}{
		{"Op,Page ID\nr,1\nw,2\nr,1\n", trace.Options{}, same},
		{"OP\tBLOCK_NO\nr\t1\nw\t2\nr\t1\n", trace.Options{}, same},
		{"time,obj_id,obj_size\n1,1,9\n2,2,9\n3,1,9\n", trace.Options{}, same},
		{"id,page\n1,1\n2,2\n3,1\n", trace.Options{}, same},
		{"time,id\n1,1\n2,2\n3,1\n", trace.Options{}, same},
		{",page\n0,1\n1,2\n2,1\n", trace.Options{}, same},
		{"index,page\n0,1\n1,2\n2,1\n", trace.Options{}, same},
		{"# time page\n0 1\n1 2\n2 1\n", trace.Options{}, same},
		{"2024 results\npage,op\n1,r\n2,r\n1,r\n", trace.Options{}, same},
		{"R 1\nW 2\nR 1\n", trace.Options{}, same},
		{"abc\n-5\n0x10\n", trace.Options{}, differ},
		{"Seite\n1\n2\n1\n", trace.Options{}, same},
		{",1\n,2\n,1\n", trace.Options{}, same},
		{"page,op\n1,r\n2,r\n\ufeffpage,op\n1,r\n", trace.Options{}, same},
		{"page,sql\n1,\"a;\nb, \"\"c\"\"\"\n2,x;y\n1,5\" disk\n", trace.Options{}, same},
		{"page,op,note\n1,r\n2,r,slow\n1,r\n", trace.Options{}, same},
		{" page | op\n------+----\n    1 | r\n    2 | w\n    1 | r\n(3 rows)\n", trace.Options{}, same},
		{"| page | op |\n|---|---|\n| 1 | r |\n| 2 | w |\n| 1 | r |\n", trace.Options{}, same},
		{"+------+\n| page |\n+------+\n| 1 |\n| 2 |\n| 1 |\n+------+\n3 rows in set (0.00 sec)\n", trace.Options{}, same},
		{"table,page\norder # 1,5\norder # 2,5\norder # 1,5\n", trace.Options{}, same},
		{"File # \tPage # \tOp\n1\t5\tr\n2\t5\tr\n1\t5\tr\n", trace.Options{}, same},
		{"page,op\n1,r # one, two\n2,r # three\n1,r\n", trace.Options{}, same},
		{"page,op\na,r\nb,r\na,r\n", trace.Options{}, same},
		{"URL\n/home\n/about\n/home\n", trace.Options{}, same},
		{"object_id,page_id\n7,1\n7,2\n8,1\n", trace.Options{}, differ},
		{"path,block\n/a,1\n/a,2\n/b,1\n", trace.Options{}, differ},
		{"OBJ#,FILE#,BLOCK#\n7,1,1\n7,1,2\n8,1,1\n", trace.Options{}, differ},
		{"My trace\nfoo\nbar\nfoo\n", trace.Options{}, same},
		{"word\nfoo\nbar\nfoo\n", trace.Options{Header: "yes"}, same},
		{"page\nbar\npage\n", trace.Options{Header: "no"}, same},
		{"a,b\n1,1\n2,2\n3,1\n", trace.Options{PageColumn: "B"}, same},
		{"a,b\nx,p\ny,q\nz,p\n", trace.Options{PageColumn: "b"}, same},
		{"1,1\n2,2\n3,1\n", trace.Options{PageColumn: "2"}, same},
		{"1 1 0 0\n2 2 0 0\n3 1 0 0\n", trace.Options{PageColumn: "2"}, same},
		{"a b\nc d\na b\n", trace.Options{Delimiter: "comma"}, same},
		{"file,page\na,1\nb,2\nb,1\n", trace.Options{FileColumn: "none"}, same},
		{"file,page\na,1\nb,2\nb,1\n", trace.Options{}, differ},
		{"Relation Name;Block\n10;1\n10;2\n11;1\n", trace.Options{}, differ},
		{"reldatabase,relfilenode,relforknumber,relblocknumber\n5,9,0,1\n5,9,1,1\n6,9,0,1\n", trace.Options{}, differ},
		{"db,table,page\na/b,c,1\na,b/c,1\na,b,1\n", trace.Options{}, differ},
		{"7,1,1\n7,2,1\n8,1,1\n", trace.Options{PageColumn: "3", FileColumn: "1, 2"}, differ},
	} {
		expect(t, c.contents, shapeOf(mustRead(t, c.contents, c.options)), c.shape)
	}
}

func TestTimesAndOperationsInTheirSpellings(t *testing.T) {
	for contents, want := range map[string]string{
		"page,time\n1,10\n1,11.5\n":                                        "1.5s 0s read",
		"page,Time (µs)\n1,10\n1,25\n":                                     "15µs 0s read",
		"page,timestamp\n1,1700000000000\n1,1700000000003\n":               "3ms 0s read",
		"page,timestamp\n1,1700000000000000001\n1,1700000000000000002\n":   "1ns 0s read",
		"page,timestamp\n1,1700000000.000000001\n1,1700000000.000000003\n": "2ns 0s read",
		"page,time\n1,2024-01-31 23:59:59.5\n1,2024-02-01 00:00:01\n":      "1.5s 0s read",
		"page,time\n1,2024-01-31T10:00:00Z\n1,2024-01-31T12:00:00+01:00\n": "1h0m0s 0s read",
		"page,time,cpu\n1,1ms,1us\n1,1.5s,2 ms\n":                          "1.499s 2ms read",
		"page,time\n1,01/02/2024\n1,02/02/2024\n":                          "0s 0s read",
		"page,cpu\n1,0\n1,3\n":                                             "0s 0s read",
		"page,cpu_us\n1,631\n1,\"1,105\"\n":                                "0s 1.105ms read",
		"page;cpu_us\n1;631\n1;1,105\n":                                    "0s 1.105µs read",
		"page;time\n1;999,5\n1;1.000,75\n":                                 "1.25s 0s read",
		"page,is_write\n1,0\n1,1\n":                                        "0s 0s write",
		"page,is_read\n1,TRUE\n1,FALSE\n":                                  "0s 0s write",
		"page,op\n1,28\n1,2A\n":                                            "0s 0s write",
		"page,type\n1,GET\n1,SET\n":                                        "0s 0s write",
		"page,type\n1,heap\n1,btree\n":                                     "0s 0s read",
	} {
		e := mustRead(t, contents, trace.Options{}).Events[1]
		expect(t, contents, fmt.Sprint(e.Time, " ", e.CPU, " ", []string{"read", "write"}[e.Op]), want)
	}
}

func TestGuessesAreNoted(t *testing.T) {
	for contents, want := range map[string]string{
		"page,table\n5,order # 1\n5,order # 2\n":     `on line 2, "# 1" is taken for a remark`,
		"table,page\norders,5\n#temp,5\norders,6\n":  `line 3, "#temp,5", is taken for a comment`,
		"table,page\norders,5\n# day, 2\norders,6\n": `files are told apart by column 1 "table"`,
		"page\n5\n# day, 2\n6\n":                     "",
	} {
		reader, err := trace.NewReader(strings.NewReader(contents), nameless, trace.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if notes := strings.Join(reader.Notes(), "\n"); !strings.Contains(notes, want) || (want == "") != (notes == "") {
			t.Errorf("%q: notes %q, want %q", contents, notes, want)
		}
	}
}
