package probe

import (
	"slices"
	"unsafe"

	"github.com/cilium/ebpf/asm"
)

// The versions whose structures are known.
const (
	OldestVersion = 14
	NewestVersion = 18
)

// probe is one thing to watch.
type probe struct {
	name string // of a static probe, which has a double underscore, or of a function
	kind Kind
	fill func(*assembler) // sets the fields of the kind; it may jump to exit, for no event
}

// probesFor returns the probes that a program needs.
func probesFor(b *binaryFile, version int) []probe {
	all := slices.Clone(commonProbes)
	if version >= 16 {
		all = append(all, probe{"GetAccessStrategyWithSize", Ring, (*assembler).ring})
	}
	if len(b.sites) == 0 {
		return append(all, standIns(version)...)
	}
	return slices.Concat(all, staticProbes, pageProbes(version))
}

var staticProbes = []probe{
	{"statement__status", Statement, func(a *assembler) { a.statement(0) }},
	{"transaction__commit", Commit, nil},
	{"transaction__abort", Abort, nil},
}

// standIns take the place of the static probes in a program that has none. Each is on a function that is called
// from another source file than its own, so that the compiler has not copied it into its callers.
func standIns(version int) []probe {
	extension := probe{"smgrextend", Renew, (*assembler).storagePage}
	if version >= 16 {
		extension = probe{"smgrzeroextend", Extend, func(a *assembler) {
			a.storagePage()
			a.take(3, in(a, &a.record.NewPages))
		}}
	}
	return []probe{
		{"pgstat_report_activity", Statement, func(a *assembler) { a.statement(1) }},
		{"AtEOXact_RelationCache", Commit, (*assembler).commitOrAbort},
		{"BufTableLookup", Read, (*assembler).lookup},
		{"LocalBufferAlloc", Read, (*assembler).storagePage},
		extension,
	}
}

var commonProbes = []probe{
	{"XLogFlush", Flush, (*assembler).flush},
	{"MarkBufferDirty", Dirty, func(a *assembler) { a.buffer(); a.successor() }},
	{"MarkBufferDirtyHint", Hint, (*assembler).buffer},
	{"heap_update", Update, (*assembler).update},
	{"heap_delete", Delete, func(a *assembler) { a.row(0) }},
	{"heap_lock_tuple", LockRow, (*assembler).lockRow},
	{"heap_beginscan", Scan, (*assembler).scan},
	{"GetAccessStrategy", Ring, (*assembler).ring},
	{"SwitchBackToLocalLatch", Exit, (*assembler).identity},
	{"PostPrepare_Locks", Prepare, nil},
	{"LockAcquireExtended", Lock, func(a *assembler) {
		a.lock()
		a.take(3, in(a, &a.record.IsConditional))
	}},
	{"LockRelease", Unlock, (*assembler).lock},
	{"LockReleaseSession", UnlockAll, nil},
	{"_bt_doinsert", Key, (*assembler).key},
}

// pageProbes takes a read at its start where it can. From version 17 reads end out of order, and
// from 18 in another process. Up to 15 a new page is a read too, whose number is known only at the end.
func pageProbes(version int) []probe {
	if version < 16 {
		return []probe{{"buffer__read__done", Read, func(a *assembler) {
			a.page(0, 1, 2)
			a.take(6, in(a, &a.record.NewPages))
		}}}
	}
	return []probe{
		{"buffer__read__start", Read, func(a *assembler) { a.page(0, 1, 2) }},
		{"buffer__extend__done", Extend, func(a *assembler) {
			a.page(0, 6, 1)
			a.take(5, in(a, &a.record.NewPages))
		}},
	}
}

func (a *assembler) take(argument int, f field) {
	a.argument(argument)
	a.store(f)
}

// page takes the positions of arguments. The tablespace is followed by the database, the file and the owner.
func (a *assembler) page(fork, block, tablespace int) {
	p := &a.record.Page
	a.take(fork, in(a, &p.Fork))
	a.take(block, in(a, &p.Block))
	relation := []field{in(a, &p.Tablespace), in(a, &p.Database), in(a, &p.Filenode), in(a, &a.record.Owner)}
	first, isRow := a.site.inARow(tablespace, len(relation))
	if isRow { // as they mostly are; each read of the server's memory takes a while
		a.add(asm.LoadMem(asm.R0, context, int16(8*first.register), asm.DWord))
		a.copyTo(field{scratchAt, scratchSize}, int32(first.number))
	}
	for i, f := range relation {
		if isRow {
			a.fetch(field{scratchAt + int16(i)*f.size, f.size})
		} else {
			a.argument(tablespace + i)
		}
		a.store(f)
	}
}

// statement leaves the address of the text, which is one of the arguments, in kept.
func (a *assembler) statement(text int) {
	a.variable(transactionOwner)
	a.copyTo(in(a, &a.record.InTransaction), 0)
	a.identity()
	a.argument(text)
	a.add(asm.Mov.Reg(kept, asm.R0))
}

func (a *assembler) identity() {
	p := &a.record.Process
	for i, part := range []*int32{&p.Type, &p.Number, &p.Leader} {
		a.variable(a.identityVariables()[i])
		a.copyTo(in(a, part), 0)
	}
}

func (a *assembler) ring() { a.take(0, in(a, &a.record.Mode)) }

// commitOrAbort is for a function whose argument is true at a commit.
func (a *assembler) commitOrAbort() {
	a.argument(0)
	a.add(asm.And.Imm(asm.R0, 0xff), asm.JNE.Imm(asm.R0, 0, "committed"), asm.Mov.Imm(asm.R0, int32(Abort)))
	a.store(in(a, &a.record.Kind))
	a.label = "committed"
}

// lookup reads a BufferTag. Prefetching looks pages up too, which the return address tells.
func (a *assembler) lookup() {
	a.add(asm.LoadMem(asm.R0, context, 8*stackPointer, asm.DWord))
	a.follow(a.site.frame, 8)
	a.add(asm.Mov.Reg(kept, asm.R0))
	for _, caller := range []string{"PrefetchSharedBuffer", "PrefetchBuffer"} {
		a.variable(caller)
		a.add(asm.Mov.Reg(asm.R1, kept), asm.Sub.Reg(asm.R1, asm.R0), asm.JLT.Imm(asm.R1, int32(a.binary.symbols[caller].Size), exit))
	}
	a.argument(0)
	a.copyTo(in(a, &a.record.Page), 0)
	a.add(asm.Mov.Imm(asm.R0, None))
	a.store(in(a, &a.record.Owner))
}

// storagePage reads an SMgrRelation, which starts with its file and its owner, and then a fork and a block.
func (a *assembler) storagePage() {
	const ownerAt = 12
	a.relation()
	a.argument(0)
	a.copyTo(in(a, &a.record.Owner), ownerAt)
	a.take(1, in(a, &a.record.Page.Fork))
	a.take(2, in(a, &a.record.Page.Block))
}

// lock passes over all but advisory locks and those on the users' relations.
func (a *assembler) lock() {
	const tagSize, objectAt, typeAt, firstUserObject = 16, 4, 14, 16384
	tag := field{in(a, &a.record.Page).at, tagSize}
	a.argument(0)
	a.copyTo(tag, 0)
	a.fetch(field{tag.at + typeAt, 1})
	a.add(asm.JEq.Imm(asm.R0, advisoryLock, "wanted"), asm.JNE.Imm(asm.R0, relationLock, exit))
	a.fetch(field{tag.at + objectAt, 4})
	a.add(asm.JLT.Imm(asm.R0, firstUserObject, exit))
	a.label = "wanted"
	a.take(1, in(a, &a.record.Mode))
	a.take(2, in(a, &a.record.IsForSession))
}

// key puts the start of a unique key behind the record, and leaves its length in kept. A key with a null conflicts with none.
func (a *assembler) key() {
	const infoAt, keyAt, hasNulls, sizeMask = 6, 8, 0x8000, 0x1fff // of IndexTupleData
	a.argument(2)
	a.add(asm.JEq.Imm32(asm.R0, 0, exit)) // UNIQUE_CHECK_NO
	a.relation()
	a.argument(1)
	a.follow(infoAt, 2)
	a.add(asm.JSet.Imm(asm.R0, hasNulls, exit), asm.And.Imm(asm.R0, sizeMask), asm.JLE.Imm(asm.R0, keyAt, exit), asm.Mov.Reg(kept, asm.R0),
		asm.Sub.Imm(kept, keyAt), asm.JLE.Imm(kept, shortText, "fits"), asm.Mov.Imm(kept, shortText))
	a.label = "fits"
	a.argument(1)
	a.add(asm.Mov.Reg(asm.R3, asm.R0), asm.Add.Imm(asm.R3, keyAt), asm.Mov.Reg(asm.R2, kept))
	a.pointTo(asm.R1, recordAt+recordSize)
	a.add(asm.FnProbeReadUser.Call())
}

// sleep notes why the process gives up its core, for its next event to tell. So it sends none
// itself, unless it would overwrite another reason.
func (a *assembler) sleep() {
	a.waitEvent()
	a.add(asm.LoadMem(asm.R1, state, waitAt, asm.Word), asm.StoreMem(state, waitAt, asm.R0, asm.Word),
		asm.JEq.Imm(asm.R1, 0, exit), asm.JEq.Reg(asm.R1, asm.R0, exit), asm.StoreMem(asm.RFP, in(a, &a.record.Wait).at, asm.R1, asm.Word))
	a.store(in(a, &a.record.Mode))
}

// everySleep reports each sleep at once, since in a baseline no other event would.
func (a *assembler) everySleep() {
	a.waitEvent()
	a.store(in(a, &a.record.Wait))
	a.add(asm.StoreImm(state, waitAt, 0, asm.Word)) // it is left from an earlier window
	a.identity()
}

// waitEvent puts the reason for a context switch in R0, and leaves if the process was preempted.
func (a *assembler) waitEvent() {
	a.add(asm.FnGetCurrentTaskBtf.Call(), asm.LoadMem(asm.R0, asm.R0, a.sleepsAt, asm.DWord), asm.LoadMem(asm.R1, state, sleepsAt, asm.Word),
		asm.JEq.Reg32(asm.R0, asm.R1, exit), asm.StoreMem(state, sleepsAt, asm.R0, asm.Word))
	a.variable(waitEvent)
	a.follow(0, 8)
	a.follow(0, 4)
	a.add(asm.Or.Imm(asm.R0, int32(Unnamed)))
}

// flush passes over most of the flushes that come before writing a page.
func (a *assembler) flush() {
	a.argument(0)
	a.add(asm.Mov.Reg(kept, asm.R0), asm.JEq.Imm(kept, 0, exit))
	a.variable("XactLastRecEnd")
	a.follow(0, 8)
	a.add(asm.JNE.Reg(asm.R0, kept, exit))
}

// buffer finds the page in a frame of the shared pool, and leaves the frame's position in kept.
func (a *assembler) buffer() {
	const descriptorSize, stateAt = 64, 24 // of BufferDescPadded
	a.argument(0)
	a.add(asm.JSLE.Imm32(asm.R0, 0, exit), asm.Mov.Reg32(kept, asm.R0), asm.Sub.Imm(kept, 1)) // local frames are negative
	a.element("BufferDescriptors", descriptorSize)
	a.copyTo(in(a, &a.record.Page), 0)
	a.add(asm.Mov.Reg(asm.R0, kept2))
	a.copyTo(in(a, &a.record.BufferState), stateAt)
}

// element puts the address of an array's element at position kept in both R0 and kept2.
func (a *assembler) element(array string, size int32) {
	a.variable(array)
	a.follow(0, 8)
	a.add(asm.Mov.Reg(kept2, kept), asm.Mul.Imm(kept2, size), asm.Add.Reg(kept2, asm.R0), asm.Mov.Reg(asm.R0, kept2))
}

const updatedAt = int16(unsafe.Offsetof(processState{}.updated))

// successor reads where the row that is being updated has gone, from the header of its old version.
func (a *assembler) successor() {
	const (
		linesAt, lineSize, lineOffsetMask = 24, 4, 0x7fff // of PageHeaderData and ItemIdData
		successorAt                       = 12            // t_ctid in HeapTupleHeaderData, which t_infomask2 follows
	)
	a.fetch(in(a, &a.record.Page.Block))
	a.add(asm.LoadMem(asm.R1, state, updatedAt, asm.Half), asm.LSh.Imm(asm.R1, 16), asm.LoadMem(asm.R2, state, updatedAt+2, asm.Half),
		asm.Or.Reg(asm.R1, asm.R2), asm.JNE.Reg(asm.R0, asm.R1, "elsewhere"))
	a.element("BufferBlocks", int32(a.pageSize))
	a.add(asm.LoadMem(asm.R1, state, updatedAt+4, asm.Half), asm.Mul.Imm(asm.R1, lineSize), asm.Add.Reg(asm.R0, asm.R1))
	a.follow(linesAt-lineSize, lineSize) // lines count from 1
	a.add(asm.And.Imm(asm.R0, lineOffsetMask), asm.Add.Reg(asm.R0, kept2))
	both := in(a, &a.record.Row)
	both.size += in(a, &a.record.RowFlags).size
	a.copyTo(both, successorAt)
	a.label = "elsewhere"
}

// relation reads the first argument, a RelationData, which starts with the three numbers of its file.
func (a *assembler) relation() {
	a.argument(0)
	a.copyTo(field{in(a, &a.record.Page).at, 12}, 0)
}

// row reads a relation, and a row's place that lies at a distance in the second argument.
func (a *assembler) row(distance int32) {
	a.relation()
	a.argument(1)
	a.copyTo(in(a, &a.record.Row), distance)
}

func (a *assembler) update() {
	a.row(0)
	row := in(a, &a.record.Row)
	for at := int16(0); at < row.size; at += 2 {
		a.fetch(field{row.at + at, 2})
		a.add(asm.StoreMem(state, updatedAt+at, asm.R0, asm.Half))
	}
}

func (a *assembler) lockRow() {
	const selfAt = 4 // in HeapTupleData
	a.row(selfAt)
	a.take(3, in(a, &a.record.Mode))
}

func (a *assembler) scan() {
	a.argument(5)
	a.add(asm.And.Imm(asm.R0, Sequential|Bitmap), asm.JEq.Imm(asm.R0, 0, exit))
	a.store(in(a, &a.record.Mode))
	a.relation()
	a.take(4, in(a, &a.record.IsParallel))
}
