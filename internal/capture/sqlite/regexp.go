package sqlite

import (
	"regexp"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// addRegexp gives the operator REGEXP a meaning, as the sqlite3 shell does.
func (c *conn) addRegexp() error {
	name, release := c.cString("regexp")
	defer release()
	const flags = lib.SQLITE_UTF8 | lib.SQLITE_DETERMINISTIC | lib.SQLITE_INNOCUOUS
	return c.check(lib.Xsqlite3_create_function(c.tls, c.db, name, 2, flags, 0, callback(matchRegexp), 0, 0))
}

func matchRegexp(tls *libc.TLS, result uintptr, count int32, address uintptr) {
	arguments := array[uintptr](address, count)
	pattern, text := lib.Xsqlite3_value_text(tls, arguments[0]), lib.Xsqlite3_value_text(tls, arguments[1])
	if pattern == 0 || text == 0 {
		return // NULL
	}
	compiled, err := current.compile(libc.GoString(pattern))
	if err != nil {
		message, release := current.cString(err.Error())
		defer release()
		lib.Xsqlite3_result_error(tls, result, message, -1)
		return
	}
	lib.Xsqlite3_result_int(tls, result, libc.BoolInt32(compiled.MatchString(libc.GoString(text))))
}

func (c *conn) compile(pattern string) (compiled *regexp.Regexp, err error) {
	const mostKept = 100
	if compiled = c.patterns[pattern]; compiled == nil {
		if c.patterns == nil || len(c.patterns) == mostKept {
			c.patterns = map[string]*regexp.Regexp{}
		}
		compiled, err = regexp.Compile(pattern)
		c.patterns[pattern] = compiled
	}
	return compiled, err
}
