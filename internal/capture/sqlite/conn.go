package sqlite

import (
	"errors"
	"fmt"
	"regexp"
	"sync"
	"unsafe"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// conn is a connection through SQLite's C interface, since database/sql hides the
// progress handler and the file's methods.
type conn struct {
	tls      *libc.TLS
	db       uintptr
	methods  uintptr   // the file's, once they are replaced
	recorder *recorder // may be nil
	readFile func(tls *libc.TLS, file, into uintptr, size int32, offset int64) int32
	patterns map[string]*regexp.Regexp

	// progress is called as the statement runs, and ends it by returning false.
	progress func() bool
	// allowPragma decides whether a PRAGMA that sets something is run or ignored.
	allowPragma func(name, value, schema string) bool
}

// SQLite's page cache and callbacks are set for the whole process, so connections take turns.
var (
	turn    sync.Mutex
	current *conn
	install = sync.OnceValue(installHooks)
)

// failure is an error that SQLite reports.
type failure struct {
	code    int32
	message string
	offset  int // in the statement, or -1
}

func (f *failure) Error() string { return f.message }

const pointerSize = int(unsafe.Sizeof(uintptr(0)))

// open takes the path as it is: it is no URI. The recorder may be nil.
func open(path string, r *recorder) (*conn, error) {
	if err := install(); err != nil {
		return nil, err
	}
	turn.Lock()
	c := &conn{tls: libc.NewTLS(), recorder: r}
	current = c
	name, release := c.cString(path)
	defer release()
	var code int32
	c.db, code = c.receive(func(out uintptr) int32 {
		return lib.Xsqlite3_open_v2(c.tls, name, out, lib.SQLITE_OPEN_READWRITE|lib.SQLITE_OPEN_CREATE|lib.SQLITE_OPEN_NOMUTEX, 0)
	})
	if err := c.check(code); err != nil {
		return nil, errors.Join(err, c.close())
	}
	// ATTACH and VACUUM INTO, the only SQL that names a file, both need an attached database.
	lib.Xsqlite3_limit(c.tls, c.db, lib.SQLITE_LIMIT_ATTACHED, 0)
	lib.Xsqlite3_set_authorizer(c.tls, c.db, callback(authorize), 0)
	if err := errors.Join(c.addSeries(), c.addRegexp()); err != nil {
		return nil, errors.Join(err, c.close())
	}
	return c, nil
}

func (c *conn) close() error {
	defer turn.Unlock()
	code := lib.Xsqlite3_close(c.tls, c.db)
	libc.Xfree(c.tls, c.methods)
	c.tls.Close()
	if current = nil; code != lib.SQLITE_OK {
		return fmt.Errorf("closing SQLite gave code %d", code)
	}
	return nil
}

func (c *conn) cString(text string) (address uintptr, release func()) {
	address, err := libc.CString(text)
	if err != nil {
		panic(err) // out of memory
	}
	return address, func() { libc.Xfree(nil, address) }
}

// receive returns the pointer that a call stores.
func (c *conn) receive(call func(out uintptr) int32) (pointer uintptr, code int32) {
	out := c.tls.Alloc(pointerSize)
	defer c.tls.Free(pointerSize)
	*at[uintptr](out) = 0
	code = call(out)
	return *at[uintptr](out), code
}

func (c *conn) check(code int32) error {
	if code == lib.SQLITE_OK || code == lib.SQLITE_DONE {
		return nil
	}
	return &failure{code, libc.GoString(lib.Xsqlite3_errmsg(c.tls, c.db)), int(lib.Xsqlite3_error_offset(c.tls, c.db))}
}

func authorize(_ *libc.TLS, _ uintptr, action int32, name, value, schema, _ uintptr) int32 {
	if action == lib.SQLITE_PRAGMA && value != 0 && current.allowPragma != nil &&
		!current.allowPragma(libc.GoString(name), libc.GoString(value), libc.GoString(schema)) {
		return lib.SQLITE_IGNORE
	}
	return lib.SQLITE_OK
}

// watch has progress called once for every so many instructions of the virtual machine.
func (c *conn) watch(every int32, progress func() bool) {
	c.progress = progress
	lib.Xsqlite3_progress_handler(c.tls, c.db, every, callback(onProgress), 0)
}

func onProgress(*libc.TLS, uintptr) int32 { return libc.BoolInt32(!current.progress()) }

// replaceFileMethods puts in [onRead], and has the file deny that it can read part of a page.
// SQLite then reads long values through its page cache, which it would otherwise bypass.
func (c *conn) replaceFileMethods() error {
	address, code := c.receive(func(out uintptr) int32 {
		return lib.Xsqlite3_file_control(c.tls, c.db, 0, lib.SQLITE_FCNTL_FILE_POINTER, out)
	})
	if err := c.check(code); err != nil {
		return err
	}
	file := at[lib.Tsqlite3_file](address)
	c.methods = allocate[lib.Tsqlite3_io_methods](c.tls)
	methods := at[lib.Tsqlite3_io_methods](c.methods)
	*methods = *at[lib.Tsqlite3_io_methods](file.FpMethods)
	methods.FxDeviceCharacteristics, file.FpMethods = callback(noCharacteristics), c.methods
	intercept(&methods.FxRead, &c.readFile, onRead)
	return nil
}

func noCharacteristics(*libc.TLS, uintptr) int32 { return 0 }

// countNextCommit decides whether the next commit adds to the counter of changes in page 1. SQLite
// itself does so with a rollback journal, unless it keeps its lock as here, and never in WAL mode.
func (c *conn) countNextCommit(counts bool) { c.pager().FchangeCountDone = libc.BoolUint8(!counts) }

func (c *conn) btree() *lib.TBtShared {
	main := at[lib.TDb](at[lib.Tsqlite3](c.db).FaDb)
	return at[lib.TBtShared](at[lib.TBtree](main.FpBt).FpBt)
}

func (c *conn) pager() *lib.TPager { return at[lib.TPager](c.btree().FpPager) }

// headerIsDirty reports whether the transaction under way has changed page 1.
func (c *conn) headerIsDirty() bool {
	page := c.btree().FpPage1
	return page != 0 && at[lib.TPgHdr](at[lib.TMemPage](page).FpDbPage).Fflags&lib.PGHDR_DIRTY != 0
}

// vacuum needs a temporary database to be attached.
func (c *conn) vacuum(run func() error) error {
	lib.Xsqlite3_limit(c.tls, c.db, lib.SQLITE_LIMIT_ATTACHED, 1)
	defer lib.Xsqlite3_limit(c.tls, c.db, lib.SQLITE_LIMIT_ATTACHED, 0)
	return run()
}

// seedRandom makes random() give the same numbers in every capture.
func (c *conn) seedRandom() {
	const room = 16 // for two arguments
	arguments := c.tls.Alloc(room)
	defer c.tls.Free(room)
	lib.Xsqlite3_test_control(c.tls, lib.SQLITE_TESTCTRL_PRNG_SEED, libc.VaList(arguments, int32(1), uintptr(0)))
}

func (c *conn) inTransaction() bool { return lib.Xsqlite3_get_autocommit(c.tls, c.db) == 0 }

// counter returns one of the SQLITE_DBSTATUS counts, and resets it.
func (c *conn) counter(which int32) int64 {
	const room = 16 // for the count and its high-water mark
	out := c.tls.Alloc(room)
	defer c.tls.Free(room)
	lib.Xsqlite3_db_status64(c.tls, c.db, which, out, out+room/2, 1)
	return *at[int64](out)
}

// stmt is a prepared statement.
type stmt struct {
	*conn
	handle uintptr // 0 for a text that holds no statement
}

// prepare compiles the first statement of the text.
func (c *conn) prepare(text string) (stmt, error) {
	sql, release := c.cString(text)
	defer release()
	handle, code := c.receive(func(out uintptr) int32 { return lib.Xsqlite3_prepare_v2(c.tls, c.db, sql, -1, out, 0) })
	return stmt{c, handle}, c.check(code)
}

// run steps to the end, and calls row, if it is not nil, for each row.
func (s stmt) run(row func(stmt)) error {
	defer lib.Xsqlite3_reset(s.tls, s.handle)
	for s.handle != 0 {
		if code := lib.Xsqlite3_step(s.tls, s.handle); code != lib.SQLITE_ROW {
			return s.check(code)
		}
		if row != nil {
			row(s)
		}
	}
	return nil
}

func (s stmt) finalize()           { lib.Xsqlite3_finalize(s.tls, s.handle) }
func (s stmt) readOnly() bool      { return lib.Xsqlite3_stmt_readonly(s.tls, s.handle) != 0 }
func (s stmt) hasParameters() bool { return lib.Xsqlite3_bind_parameter_count(s.tls, s.handle) > 0 }

func (s stmt) number(column int32) int64 { return lib.Xsqlite3_column_int64(s.tls, s.handle, column) }

func (s stmt) text(column int32) string {
	return libc.GoString(lib.Xsqlite3_column_text(s.tls, s.handle, column))
}

// query prepares and runs one statement.
func (c *conn) query(text string, row func(stmt)) error {
	s, err := c.prepare(text)
	if err != nil {
		return err
	}
	defer s.finalize()
	return s.run(row)
}

// exec runs statements in turn.
func (c *conn) exec(texts ...string) error {
	for _, text := range texts {
		if err := c.query(text, nil); err != nil {
			return err
		}
	}
	return nil
}
