package probe

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/cilium/ebpf/asm"

	"github.com/dbsim/dbsim/internal/input/usererr"
)

// The registers that keep their value across calls.
const (
	context = asm.R6 // the probed process's registers
	state   = asm.R7 // its processState
	kept    = asm.R8
	kept2   = asm.R9
)

// A program's stack holds some scratch, and then the record, with room for a short text behind it.
const (
	recordSize  = int16(unsafe.Sizeof(Record{}))
	shortText   = 256
	recordAt    = -recordSize - shortText
	scratchSize = 24 // holds a new processState
	scratchAt   = recordAt - scratchSize
)

// processState is what the programs remember of each process.
type processState struct {
	serial  uint32
	sleeps  uint32   // as of the latest event or sleep
	wait    Wait     // that no event has told yet
	updated RowPlace // the row of the latest Update
	_       [6]byte
}

const (
	serialAt = int16(unsafe.Offsetof(processState{}.serial))
	sleepsAt = int16(unsafe.Offsetof(processState{}.sleeps))
	waitAt   = int16(unsafe.Offsetof(processState{}.wait))
)

// control is shared by all programs and dbsim.
type control struct{ Enabled, Lost uint64 }

// environment is what a program is put together for.
type environment struct {
	*Server
	events, states, control int // descriptors of the maps
	// These are places in the kernel's task_struct. Not every kernel has the last, which is then 0.
	cpuAt, sleepsAt, queuedAt int16
}

// assembler puts together the program for one site. It keeps its first error.
type assembler struct {
	*environment
	site   site
	code   asm.Instructions
	label  string // for the next instruction
	record Record // only for the places of its fields
	err    error
}

const (
	exit = "exit"
	lost = "lost"
)

func (a *assembler) add(instructions ...asm.Instruction) {
	if a.label != "" {
		instructions[0], a.label = instructions[0].WithSymbol(a.label), ""
	}
	a.code = append(a.code, instructions...)
}

// field is a place on the stack.
type field struct{ at, size int16 }

// in returns the place of a field of a.record.
func in[T any](a *assembler, part *T) field {
	return field{recordAt + int16(uintptr(unsafe.Pointer(part))-uintptr(unsafe.Pointer(&a.record))), int16(unsafe.Sizeof(*part))}
}

var widths = map[int16]asm.Size{1: asm.Byte, 2: asm.Half, 4: asm.Word, 8: asm.DWord}

// store puts R0 in a field.
func (a *assembler) store(f field) { a.add(asm.StoreMem(asm.RFP, f.at, asm.R0, widths[f.size])) }

// fetch puts a field in R0.
func (a *assembler) fetch(f field) { a.add(asm.LoadMem(asm.R0, asm.RFP, f.at, widths[f.size])) }

func (a *assembler) pointTo(register asm.Register, at int16) {
	a.add(asm.Mov.Reg(register, asm.RFP), asm.Add.Imm(register, int32(at)))
}

// copyTo fills a field from the server's memory at R0 plus a distance. Memory that cannot be read gives zeros.
func (a *assembler) copyTo(f field, distance int32) {
	a.add(asm.Mov.Reg(asm.R3, asm.R0), asm.Add.Imm(asm.R3, distance), asm.Mov.Imm(asm.R2, int32(f.size)))
	a.pointTo(asm.R1, f.at)
	a.add(asm.FnProbeReadUser.Call())
}

// follow replaces the address in R0 by the number that lies a distance from it.
func (a *assembler) follow(distance int32, size int16) {
	a.copyTo(field{scratchAt, size}, distance)
	a.fetch(field{scratchAt, size})
}

// variable puts the address of one of the server's variables in R0.
func (a *assembler) variable(name string) {
	address, err := a.address(name)
	a.err = cmp.Or(a.err, err)
	a.add(asm.LoadImm(asm.R0, int64(address), asm.DWord))
}

// argument puts one of the site's arguments in R0.
func (a *assembler) argument(n int) {
	o, err := operand{}, fmt.Errorf("a probe has no argument %d", n)
	if n < len(a.site.arguments) {
		o, err = parseOperand(a.site.arguments[n])
	}
	switch {
	case err != nil:
		a.err = cmp.Or(a.err, usererr.Errorf("in the server's program %s, %w; record with the script of \"dbsim trace capture postgres-script\"", a.binary.name, err))
	case o.symbol != "":
		a.variable(o.symbol)
	case o.register == noRegister:
		a.add(asm.LoadImm(asm.R0, o.number, asm.DWord))
	default:
		a.add(asm.LoadMem(asm.R0, context, int16(8*o.register), asm.DWord))
	}
	if o.inMemory {
		a.follow(int32(o.number), int16(o.size))
	} else if unused := int32(64 - 8*o.size); err == nil && unused > 0 {
		a.add(asm.LSh.Imm(asm.R0, unused), asm.RSh.Imm(asm.R0, unused))
	}
}

// assemble wraps what is particular to a probe in what all share.
func assemble(e *environment, p probe, s site) (asm.Instructions, error) {
	a := &assembler{environment: e, site: s}
	a.begin(p.kind)
	if p.fill != nil {
		p.fill(a)
	}
	if p.kind != Sleep && p.kind != Switch {
		a.add(asm.LoadMem(asm.R0, state, waitAt, asm.Word), asm.StoreImm(state, waitAt, 0, asm.Word))
		a.store(in(a, &a.record.Wait))
	}
	a.stamp()
	switch p.kind {
	case Statement:
		a.sendWithText()
	case Key:
		a.add(asm.Mov.Reg(asm.R3, kept), asm.Add.Imm(asm.R3, int32(recordSize)))
		a.send()
	default:
		a.add(asm.Mov.Imm(asm.R3, int32(recordSize)))
		a.send()
	}
	a.label = lost
	a.add(asm.LoadMapValue(asm.R1, a.control, uint32(unsafe.Offsetof(control{}.Lost))), asm.Mov.Imm(asm.R0, 1), asm.StoreXAdd(asm.R1, asm.R0, asm.DWord))
	a.label = exit
	a.add(asm.Mov.Imm(asm.R0, 0), asm.Return())
	return a.code, a.err
}

// begin leaves at once unless recording is on and the process is of this server, for others may run the same program.
func (a *assembler) begin(kind Kind) {
	a.add(asm.Mov.Reg(context, asm.R1), asm.LoadMapValue(asm.R1, a.control, 0), asm.LoadMem(asm.R0, asm.R1, 0, asm.DWord), asm.JEq.Imm(asm.R0, 0, exit))
	a.variable(startTime)
	a.follow(0, 8)
	a.add(asm.LoadImm(asm.R1, a.started, asm.DWord), asm.JNE.Reg(asm.R0, asm.R1, exit), asm.Mov.Imm(asm.R0, 0))
	for at := scratchAt; at < recordAt+recordSize; at += 8 {
		a.store(field{at, 8})
	}
	a.add(asm.Mov.Imm(asm.R0, int32(kind)))
	a.store(in(a, &a.record.Kind))
	a.add(asm.FnGetCurrentPidTgid.Call())
	pid := in(a, &a.record.PID)
	a.store(pid)

	onState := func(call asm.BuiltinFunc) {
		a.pointTo(asm.R2, pid.at)
		a.add(asm.LoadMapPtr(asm.R1, a.states), call.Call())
	}
	onState(asm.FnMapLookupElem)
	a.add(asm.JNE.Imm(asm.R0, 0, "known"), asm.Mov.Imm(asm.R4, 0))
	a.pointTo(asm.R3, scratchAt)
	onState(asm.FnMapUpdateElem)
	onState(asm.FnMapLookupElem)
	a.add(asm.JEq.Imm(asm.R0, 0, lost))
	a.label = "known"
	a.add(asm.Mov.Reg(state, asm.R0))
}

// stamp adds the serial number, the clocks and the counters.
func (a *assembler) stamp() {
	const logBytesAt = 16  // in WalUsage
	const temporaryAt = 64 // in BufferUsage
	r := &a.record
	a.add(asm.LoadMem(asm.R0, state, serialAt, asm.Word), asm.JNE.Imm(asm.R0, 0, "identified"))
	a.identity()
	a.label = "identified"
	a.add(asm.LoadMem(asm.R0, state, serialAt, asm.Word), asm.Add.Imm(asm.R0, 1), asm.StoreMem(state, serialAt, asm.R0, asm.Word))
	a.store(in(a, &r.Serial))
	a.add(asm.FnKtimeGetNs.Call())
	a.store(in(a, &r.Time))
	a.add(asm.FnGetCurrentTaskBtf.Call(), asm.Mov.Reg(asm.R1, asm.R0), asm.LoadMem(asm.R0, asm.R1, a.cpuAt, asm.DWord))
	a.store(in(a, &r.CPU))
	a.add(asm.LoadMem(asm.R0, asm.R1, a.sleepsAt, asm.DWord), asm.StoreMem(state, sleepsAt, asm.R0, asm.Word))
	a.store(in(a, &r.Sleeps))
	if a.queuedAt != 0 {
		a.add(asm.LoadMem(asm.R0, asm.R1, a.queuedAt, asm.DWord))
		a.store(in(a, &r.Queued))
	}
	a.variable(bufferUsage)
	a.copyTo(in(a, &r.Counters), 0)
	a.variable(bufferUsage)
	a.copyTo(in(a, &r.Temporary), temporaryAt)
	a.variable(logUsage)
	a.copyTo(in(a, &r.LogBytes), logBytesAt)
}

// noWakeup spares the server an interrupt for each event. The reader polls instead.
const noWakeup = 1

// send hands over the first R3 bytes of the record, and goes on only if there is no room for them.
func (a *assembler) send() {
	a.pointTo(asm.R2, recordAt)
	a.add(asm.LoadMapPtr(asm.R1, a.events), asm.Mov.Imm(asm.R4, noWakeup), asm.FnRingbufOutput.Call(), asm.JEq.Imm(asm.R0, 0, exit))
}

// longestText is where a statement is cut.
const longestText = 16 << 10

// sendWithText tries ever more room for the text at kept. Only a short one fits on the stack.
func (a *assembler) sendWithText() {
	readText := func(room int32) {
		a.add(asm.Mov.Imm(asm.R2, room), asm.Mov.Reg(asm.R3, kept), asm.FnProbeReadUserStr.Call())
	}
	a.add(asm.Mov.Imm(asm.R3, int32(recordSize)), asm.JEq.Imm(kept, 0, "send"))
	a.pointTo(asm.R1, recordAt+recordSize)
	readText(shortText)
	a.add(asm.JSLT.Imm(asm.R0, 1, lost), asm.JSGE.Imm(asm.R0, shortText, "longer"), asm.Mov.Reg(asm.R3, asm.R0), asm.Add.Imm(asm.R3, int32(recordSize)))
	a.label = "send"
	a.send()
	a.add(asm.Ja.Label(lost))

	reserve := func(room int32) {
		a.add(asm.LoadMapPtr(asm.R1, a.events), asm.Mov.Imm(asm.R2, int32(recordSize)+room), asm.Mov.Imm(asm.R3, 0),
			asm.FnRingbufReserve.Call(), asm.JEq.Imm(asm.R0, 0, lost), asm.Mov.Reg(kept2, asm.R0))
		for at := int16(0); at < recordSize; at += 8 {
			a.fetch(field{recordAt + at, 8})
			a.add(asm.StoreMem(kept2, at, asm.R0, asm.DWord))
		}
		a.add(asm.Mov.Reg(asm.R1, kept2), asm.Add.Imm(asm.R1, int32(recordSize)))
		readText(room)
		a.add(asm.Mov.Reg(asm.R1, kept2), asm.Mov.Imm(asm.R2, noWakeup))
	}
	const mediumText = 2 << 10
	a.label = "longer"
	reserve(mediumText)
	a.add(asm.JSLT.Imm(asm.R0, mediumText, "submit"), asm.FnRingbufDiscard.Call())
	reserve(longestText)
	a.label = "submit"
	a.add(asm.FnRingbufSubmit.Call(), asm.Ja.Label(exit))
}
