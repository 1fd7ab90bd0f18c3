package sqlite

import (
	"errors"
	"unsafe"

	"modernc.org/libc"
	lib "modernc.org/sqlite/lib"
)

// builtIn is SQLite's own page cache, which does the work. The hooks below only look on.
var builtIn struct {
	create   func(tls *libc.TLS, pageSize, extraSize, purgeable int32) uintptr
	fetch    func(tls *libc.TLS, handle uintptr, key uint32, create int32) uintptr
	unpin    func(tls *libc.TLS, handle, page uintptr, discard int32)
	rekey    func(tls *libc.TLS, handle, page uintptr, oldKey, newKey uint32)
	truncate func(tls *libc.TLS, handle uintptr, limit uint32)
	destroy  func(tls *libc.TLS, handle uintptr)
}

// installHooks must come before the process's first use of SQLite.
func installHooks() error {
	tls := libc.NewTLS()
	defer tls.Close()
	const room = int(unsafe.Sizeof(lib.Tsqlite3_pcache_methods2{})) + 16 // and for one argument
	arguments := tls.Alloc(room)
	defer tls.Free(room)
	table := arguments + 16
	if lib.Xsqlite3_config(tls, lib.SQLITE_CONFIG_GETPCACHE2, libc.VaList(arguments, table)) == lib.SQLITE_OK {
		methods := at[lib.Tsqlite3_pcache_methods2](table)
		intercept(&methods.FxCreate, &builtIn.create, onCreate)
		intercept(&methods.FxFetch, &builtIn.fetch, onFetch)
		intercept(&methods.FxUnpin, &builtIn.unpin, onUnpin)
		intercept(&methods.FxRekey, &builtIn.rekey, onRekey)
		intercept(&methods.FxTruncate, &builtIn.truncate, onTruncate)
		intercept(&methods.FxDestroy, &builtIn.destroy, onDestroy)
		if lib.Xsqlite3_config(tls, lib.SQLITE_CONFIG_PCACHE2, libc.VaList(arguments, table)) == lib.SQLITE_OK {
			return nil
		}
	}
	return errors.New("SQLite is in use already, so its page cache cannot be watched")
}

// watched returns the record of a cache, or nil if there is none.
func watched(handle uintptr) *cache {
	if current == nil || current.recorder == nil {
		return nil
	}
	return current.recorder.find(handle)
}

func onCreate(tls *libc.TLS, pageSize, extraSize, purgeable int32) uintptr {
	handle := builtIn.create(tls, pageSize, extraSize, purgeable)
	if handle != 0 && current != nil && current.recorder != nil {
		current.recorder.add(handle, int(pageSize))
	}
	return handle
}

func onFetch(tls *libc.TLS, handle uintptr, key uint32, create int32) uintptr {
	c := watched(handle)
	if c != nil {
		c.readAhead = 0
	}
	if c == nil || create == 0 || !c.recorder.on { // without create, SQLite only asks whether the page is cached
		return builtIn.fetch(tls, handle, key, create)
	}
	page := builtIn.fetch(tls, handle, key, 0)
	wasCached := page != 0
	if !wasCached {
		page = builtIn.fetch(tls, handle, key, create)
	}
	if page != 0 { // else SQLite makes room and asks again
		c.fetched(page, key, wasCached)
	}
	return page
}

func onUnpin(tls *libc.TLS, handle, page uintptr, discard int32) {
	if c := watched(handle); c != nil {
		c.letGo(page)
	}
	builtIn.unpin(tls, handle, page, discard)
}

func onRekey(tls *libc.TLS, handle, page uintptr, oldKey, newKey uint32) {
	if c := watched(handle); c != nil {
		c.moved(page, newKey)
	}
	builtIn.rekey(tls, handle, page, oldKey, newKey)
}

func onTruncate(tls *libc.TLS, handle uintptr, limit uint32) {
	if c := watched(handle); c != nil {
		c.settleFrom(limit)
	}
	builtIn.truncate(tls, handle, limit)
}

func onDestroy(tls *libc.TLS, handle uintptr) {
	if c := watched(handle); c != nil {
		c.settleFrom(0)
		c.recorder.remove(c)
	}
	builtIn.destroy(tls, handle)
}

// onRead stands in for the database file's own method, and saves reading a page a second time.
func onRead(tls *libc.TLS, file, into uintptr, size int32, offset int64) int32 {
	c := current.recorder.caches[0]
	if c.readAhead == 0 || int(size) != len(c.buffer) || offset != int64(c.readAhead-1)*int64(size) {
		return current.readFile(tls, file, into, size, offset)
	}
	copy(libc.GoBytes(into, int(size)), c.buffer)
	c.readAhead = 0
	return lib.SQLITE_OK
}

// contents views a page of a cache.
func contents(page uintptr, size int) []byte {
	return libc.GoBytes(at[lib.Tsqlite3_pcache_page](page).FpBuf, size)
}
