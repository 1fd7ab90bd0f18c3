package sqltext_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"

	"github.com/dbsim/dbsim/internal/capture/sqltext"
	"github.com/dbsim/dbsim/internal/input/usererr"
)

const trigger = "CREATE TEMP TRIGGER t AFTER INSERT ON a BEGIN UPDATE b SET x = CASE WHEN 1 THEN 2 END; DELETE FROM c; end"

// splits gives each statement as line|name|text.
var splits = map[string][]string{
	"select 1;;\n\n select 2":                                             {"1||select 1", "3||select 2"},
	"select ';', \";\", `;`, [;], 'it''s;' /* ; */ -- ;\n;":               {"1||select ';', \";\", `;`, [;], 'it''s;' /* ; */ -- ;\n"},
	"-- name: a\nselect 1;\nselect 2;":                                    {"2|a|select 1", "3||select 2"},
	"--NAME : top ten \n-- more\nselect 1":                                {"3|top ten|select 1"},
	"-- name: GetUser :one\nselect 1":                                     {"2|GetUser|select 1"},
	"/* name: a */ select 1; /* name: b */ select 2":                      {"1|a|select 1", "1|b|select 2"},
	"select 1; -- name: a\nselect 2 -- name: b":                           {"1|a|select 1", "2|b|select 2 -- name: b"},
	"select '-- name: a' -- the name: b\n":                                {"1||select '-- name: a' -- the name: b\n"},
	".timer on\n.mode box\nselect a\n.b;\n.print it's done;":              {"3||select a\n.b"},
	trigger + ";\nBEGIN; END;":                                            {"1||" + trigger, "2||BEGIN", "2||END"},
	"select 1;\n.q\nnot 'sql":                                             {"1||select 1"},
	"# it's a note\n.head on\nselect 4\n / 2\n go \nselect 1\n/\n.exit 1": {"3||select 4\n / 2\n ", "6||select 1\n"},
	"-- nothing\n": nil,
}

func TestSplit(t *testing.T) {
	for text, want := range splits {
		statements, err := sqltext.Split("q.sql", text)
		var got []string
		for _, s := range statements {
			got = append(got, fmt.Sprintf("%d|%s|%s", s.Line, s.Name, s.Text))
		}
		if err != nil || fmt.Sprintf("%q", got) != fmt.Sprintf("%q", want) {
			t.Errorf("%q gave %q, %v; want %q", text, got, err, want)
		}
	}
}

var refusals = map[string]string{
	"select 1;\nselect 'a;\nselect 2;":           "q.sql:2: the quote or comment",
	"select 1; /* rest\nselect 2;":               "q.sql:1: the quote or comment",
	"-- name: a\nselect 1\n-- name: b\nselect 2": "q.sql:3: this statement is named \"a\" already",
	"select 1;\n-- name: a\n":                    "q.sql:2: no statement follows",
	"-- name:\nselect 1":                         "q.sql:1: the name is empty",
	"select 1;\n.read more.sql":                  "q.sql:2: .read: there is no file",
	".read '|echo select 1'":                     "q.sql:1: .read takes the name of one file",
	"select 1;\n.import a.csv a":                 "q.sql:2: \".import\" is a command",
	"\ncreate trigger t begin select 1;":         "q.sql:2: this trigger has no end",
	"select 1;\n\x00":                            "q.sql:2: is not text",
}

func TestSplitRefuses(t *testing.T) {
	for text, want := range refusals {
		if _, err := sqltext.Split("q.sql", text); !usererr.Is(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q gave %v, want %s", text, err, want)
		}
	}
}

func TestStatementsAndQuotesMayOutlastTheWindow(t *testing.T) {
	long := "select '" + strings.Repeat("a;\n", 100_000) + "'"
	statements, err := sqltext.Split("q.sql", strings.Repeat("select\n1; -- name: a\n", 10_000)+long+";select 2")
	if err != nil || len(statements) != 10_002 || statements[10_000].Text != long || statements[10_001].Line != 120_001 {
		t.Fatalf("%d statements, %v", len(statements), err)
	}
	for i, s := range statements[:10_000] {
		if s.Text != "select\n1" || s.Name != "a" || s.Line != 2*i+1 {
			t.Fatalf("statement %d is %+v", i, s)
		}
	}
}

func TestFoldersAndFilesThatReadOthers(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"q2.sql": "a;\n.read 'part one'\nc;\n.read last\nnever;", "q10.SQL": "e", "notes.txt": "never", ".hidden.sql": "never",
		"part one": "b;\n.quit\nnever;", "last": "d;\n.exit", "loop": ".read loop",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	script, err := sqltext.NewScript(folder, filepath.Join(folder, "loop"))
	if err != nil {
		t.Fatal(err)
	}
	got := ""
	err = script.Each(func(s sqltext.Statement) error { got += s.Text; return nil })
	if got != "abcde" || !usererr.Is(err) || !strings.Contains(err.Error(), "read itself") {
		t.Errorf("got %q and %v", got, err)
	}
}

func TestShape(t *testing.T) {
	const model = "select * from t1 where a in (1, 2) and b = 'x'"
	for text, alike := range map[string]bool{
		"SELECT *\nFROM T1 /* c */ WHERE a IN (7,-8,9.5) AND b='it''s';": true,
		"select * from t1 where a in (0x1f) and b = ''":                  true,
		"select * from t2 where a in (1, 2) and b = 'x'":                 false,
		"select * from t1 where a in (1, 2) and b > 'x'":                 false,
		"select * from t1 where a in (1, c) and b = 'x'":                 false,
	} {
		if got := sqltext.Shape(text); (got == sqltext.Shape(model)) != alike {
			t.Errorf("%q has the shape %q", text, got)
		}
	}
}

// SQLite's own test for a complete statement must accept each piece, and no shorter part of it.
func FuzzSplit(f *testing.F) {
	for text := range splits {
		f.Add(text)
	}
	for text := range refusals {
		f.Add(text)
	}
	tls := libc.NewTLS()
	defer tls.Close()
	complete := func(text string) bool {
		sql, _ := libc.CString(text)
		defer libc.Xfree(tls, sql)
		return lib.Xsqlite3_complete(tls, sql) == 1
	}
	f.Fuzz(func(t *testing.T, text string) {
		sqltext.Shape(text)
		new(sqltext.Forms).Of(text, len(text)%2 == 0)
		statements, err := sqltext.Split("q.sql", text)
		if err != nil && !usererr.Is(err) {
			t.Fatal(err)
		}
		for _, s := range statements {
			if before := strings.Count(text, "\n") + 1; s.Line > before || !strings.Contains(text, s.Text) {
				t.Fatalf("%+v is not in the text", s)
			}
			if strings.Contains(strings.ToUpper(s.Text), "TRIGGER") && !strings.HasPrefix(s.Text, "CREATE TEMP TRIGGER ") {
				continue // the two differ on words in an order that SQLite would not compile
			}
			if !complete(s.Text + "\n;") {
				t.Fatalf("%q is not complete", s.Text)
			}
			for i := range min(len(s.Text), 500) {
				if s.Text[i] == ';' && complete(s.Text[:i+1]) {
					t.Fatalf("%q should end at %d", s.Text, i)
				}
			}
		}
	})
}
