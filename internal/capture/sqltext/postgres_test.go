package sqltext

import (
	"fmt"
	"strings"
	"testing"
)

func TestPostgresShapes(t *testing.T) {
	for text, want := range map[string]string{
		"SELECT * FROM u WHERE email = ANY(ARRAY['secret', 'secret'])":    "select u: select * from u where email = any (array [?])",
		`UPDATE s."U" SET name = E'O\'secret', n = n + -1.5e-3, b = TRUE`: `update U: update s."U" set name = ?, n = n + ?, b = ?`,
		"SELECT $a$ $$ secret $$ $a$, $$secret's$$ FROM t WHERE x >= $12": "select t: select ? from t where x >= ?",
		"INSERT INTO t VALUES (1, now()), (-2, now()), (3, now());":       "insert t: insert into t values (?, now ())",
		"DELETE /* a /* secret */ secret */ FROM ONLY t -- secret":        "delete t: delete from only t",
		`SELECT 'it''s secret', x'5ec', U&'secret', .5, 0xEC::int, a-1`:   "select: select ?, u & ?::int, a - ?",
		`SELECT 1 FROM t WHERE a = 'O\'s secret' AND b = ' secret '`:      "select t: select ? from t where a = ...",
		"SELECT 1 FROM t WHERE a = 'O'secret secret' AND b IS NULL":       "select t: select ? from t where a = ...",
		"ALTER ROLE secret PASSWORD $$secret$$":                           "alter role: alter role",
		`SET app.token = secret; SET x TO "secret"; NOTIFY secret`:        "set: set; set; notify",
		"DO $$ BEGIN PERFORM secret; END $$":                              "do: do",
		"COPY t FROM PROGRAM 'secret'":                                    "copy t: copy t",
		"":                                                                "statement: ",
	} {
		if form := new(Forms).Of(text, false); form.Label+": "+form.Shape != want {
			t.Errorf("%s\n got %s: %s\nwant %s", text, form.Label, form.Shape, want)
		}
	}
}

// These are pgbench's statements, cut where an old bpftrace cuts them.
func TestCutTextsKeepTheirForm(t *testing.T) {
	var forms Forms
	seen := map[*Form]int{}
	for _, n := range []int{-4321, 7, 98765432, -1, 55, 1234} {
		for i, format := range []string{
			"UPDATE pgbench_accounts SET abalance = abalance + %d WHERE aid = %[1]d;",
			"SELECT abalance FROM pgbench_accounts WHERE aid = %d%09[1]d;",
			"UPDATE pgbench_tellers SET tbalance = tbalance + %d WHERE tid = %[1]d;",
			"UPDATE pgbench_branches SET bbalance = bbalance + %d WHERE bid = 1;",
			"INSERT INTO pgbench_history (tid, bid, aid, delta, mtime) VALUES (%d, 1, %[1]d, 2, CURRENT_TIMESTAMP);",
		} {
			if i == 1 {
				n = max(n, -n)
			}
			text := fmt.Sprintf(format, n)
			form := forms.Of(text[:min(len(text), 63)], len(text) >= 63)
			if first, known := seen[form]; known && first != i {
				t.Errorf("%s is taken for %s", text, form.Shape)
			}
			seen[form] = i
		}
	}
	if len(seen) != 5 {
		t.Errorf("five statements have %d forms", len(seen))
	}
	if forms.Of("SELECT a FROM t", false) == forms.Of("SELECT a FROM t WHERE b", false) {
		t.Error("a whole statement is taken for the start of another")
	}
}

// Whatever a value holds, however it is quoted and wherever the text is cut, none of it is left.
func FuzzNoValueIsLeft(f *testing.F) {
	for _, value := range []string{"", "'", `\`, `\'`, `\\'`, "$$", "*/", "--", `"`, "';", "\n"} {
		f.Add(value, uint(len(value)*17+40))
	}
	f.Fuzz(func(t *testing.T, value string, cut uint) {
		value = "zq " + value + " zq"
		escaped := strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(value)
		quotings := []string{"'" + strings.ReplaceAll(value, "'", "''") + "'", "E'" + escaped + "'", "'" + escaped + "'"}
		if !strings.Contains(value, "$t$") {
			quotings = append(quotings, "$t$"+value+"$t$")
		}
		for _, quoted := range quotings {
			text := fmt.Sprintf("UPDATE t SET a = %s, b = ARRAY[%[1]s] WHERE c = %[1]s", quoted)
			for _, form := range []*Form{new(Forms).Of(text, false), new(Forms).Of(text[:cut%uint(len(text))], true)} {
				if strings.Contains(form.Name+form.Shape+form.Label, "z") {
					t.Errorf("%s leaves %+v", text, form)
				}
			}
		}
	})
}
