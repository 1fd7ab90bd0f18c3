package trace_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/trace"
)

func packKeys(keys []uint64, size int, order binary.AppendByteOrder) string {
	var packed []byte
	for _, key := range keys {
		switch size {
		case 2:
			packed = order.AppendUint16(packed, uint16(key))
		case 4:
			packed = order.AppendUint32(packed, uint32(key))
		default:
			packed = order.AppendUint64(packed, key)
		}
	}
	return string(packed)
}

// Whatever the keys and the name, a file is read with the right number of references or refused. The common kinds are read.
func TestPackedKeysAreNeverMiscounted(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	zipf := rand.NewZipf(random, 1.1, 2, 5000)
	hash := func(n uint64) uint64 { return rand.NewPCG(n, 0).Uint64() }
	for _, kind := range []struct {
		name   string
		key    func(i uint64) uint64
		isRead []int // sizes that need no flag in a file named .trace
	}{
		{"small", func(uint64) uint64 { return zipf.Uint64() }, []int{4, 8}},
		{"scan", func(i uint64) uint64 { return 1000 + i%100 }, []int{4, 8}},
		{"hashed", func(uint64) uint64 { return hash(zipf.Uint64()) }, []int{4, 8}},
		{"hashed loop", func(i uint64) uint64 { return hash(i % 50) }, nil},
		{"file and page", func(uint64) uint64 { return random.Uint64N(4)<<32 | zipf.Uint64() }, []int{4}},
		{"pointers", func(uint64) uint64 { return 0x7fff00000000 | zipf.Uint64()<<12 }, []int{4}},
	} {
		for _, count := range []int{200, 1000} {
			keys := make([]uint64, count)
			for i := range keys {
				keys[i] = kind.key(uint64(i))
			}
			for _, size := range []int{2, 4, 8} {
				for name, order := range map[string]binary.AppendByteOrder{"big": binary.BigEndian, "little": binary.LittleEndian} {
					what, packed := fmt.Sprintf("%d %s keys, %d bytes, %s", count, kind.name, size, name), packKeys(keys, size, order)
					told := mustRead(t, packed, trace.Options{KeyBytes: size, ByteOrder: name})
					expect(t, what, told.Events[count-1].Page, keys[count-1]<<(64-8*size)>>(64-8*size))
					got, _, err := read("web.trace", packed, trace.Options{})
					switch {
					case err != nil && slices.Contains(kind.isRead, size):
						t.Errorf("%s: %.100v", what, err)
					case err != nil:
						expectRefusal(t, err, fmt.Sprintf("--key-bytes %d --byte-order %s", size, name))
					case len(got.Events) != count:
						t.Errorf("%s: %d references", what, len(got.Events))
					case kind.name == "scan" || kind.name == "small":
						expect(t, what+", in their order", got.Events[count-1], told.Events[count-1])
					}
				}
			}
		}
	}
}

func TestOtherBinaryFilesAreNotTakenForKeys(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var noise, pairs, triples []uint64
	for i := range uint64(600) {
		id := random.Uint64N(100)
		noise, pairs, triples = append(noise, random.Uint64()), append(pairs, 5000+3*i, id), append(triples, 5000+3*i, id, 100+id)
	}
	for what, contents := range map[string]string{
		"noise": packKeys(noise, 8, binary.BigEndian), "zeros": strings.Repeat("\x00", 4800),
		"time and id": packKeys(pairs, 4, binary.BigEndian), "wide time and id": packKeys(pairs, 8, binary.LittleEndian),
		"time, id and size": packKeys(triples, 4, binary.BigEndian),
	} {
		t.Run(what, func(t *testing.T) {
			_, _, err := read("web.trace", contents, trace.Options{})
			expectRefusal(t, err, "--trace-format")
		})
	}
	var packed []uint32 // every other byte is zero, as in UTF-16
	for i := range uint32(2000) {
		packed = append(packed, (0x38+i*i%23*8)<<24|i*7%61<<9)
	}
	for _, n := range []int{100, 2000} {
		expect(t, "packed keys", len(mustRead(t, records(binary.BigEndian, packed[:n]), trace.Options{}).Events), n)
	}
}

// lcsFile follows the structs of libCacheSim's lcs.h. Its records are a get, a set of size 0, a read and a write.
func lcsFile(version int) string {
	le, magic := binary.LittleEndian, uint64(0x123456789abcdef0)
	file := records(le, magic, uint64(version), int64(1), int64(4), [1019]uint64{}, magic)
	if version == 0 { // the header of 1,024 bytes that describes its records
		file = records(le, magic, [240]byte{'<', 'I', 'Q', 'I', 'B', 'q'}, [240]byte{2, 3, 1, 0, 5, 4}, [64]int64{4}, uint32(5), uint32(25), uint64(0), magic)
	}
	for i, op := range []uint32{1, 3, 12, 13} {
		at, id, size, opAndTenant := uint32(100+i), uint64(7+i%3), []uint32{9, 0, 9, 9}[i], op|5<<8
		switch version {
		case 0:
			file += records(le, at, id, size, byte(op), int64(-1))
		case 1:
			file += records(le, at, id, size, int64(-1))
		case 2:
			file += records(le, at, id, size, opAndTenant, int64(-1))
		default:
			file += records(le, at, id, int64(size)<<32, opAndTenant, uint32(60), int64(-1), make([]uint32, map[int]int{4: 1, 5: 2, 6: 4, 7: 8, 8: 16}[version]))
		}
	}
	return file
}

func TestEveryVersionOfLCS(t *testing.T) {
	for version := range 9 {
		file, all, sized := lcsFile(version), "7 w8 9 w7", "7 9 w7"
		if version == 1 {
			all, sized = "7 8 9 7", "7 9 7"
		}
		dialect{name: nameless, contents: file, want: all}.check(t)
		dialect{name: nameless, contents: file, flags: "--zero-size skip", want: sized}.check(t)
		expect(t, "seconds", mustRead(t, file, trace.Options{}).Events[3].Time.Seconds(), 3)
		_, _, err := read(nameless, file[:len(file)-1], trace.Options{})
		expectRefusal(t, err, "cut off", "offset")
	}
	file := lcsFile(2)
	dialect{name: nameless, contents: file[:len(file)-28], answers: asked("the part that is there"), want: "7 w8 9"}.check(t)
	for contents, cause := range map[string]string{lcsFile(9): "version 9", file[:5000]: "header", file[:8192] + "x" + file[8192:]: "damaged"} {
		_, _, err := read(nameless, contents, trace.Options{})
		expectRefusal(t, err, cause)
	}
}

func TestRecordsOfSizeZeroAreCountedOrSkippedWithANote(t *testing.T) {
	record := func(id uint64, size uint32) string {
		return records(binary.LittleEndian, uint32(0), id, size, int64(-1))
	}
	file := record(1, 9) + strings.Repeat(record(2, 0), 600) + record(3, 9)
	for flags, want := range map[string][2]string{"": {"2 2 3", "counted: 600 of 602"}, "--zero-size skip": {"1 3", "skipped: 600 of 602"}} {
		got, notes, err := readWith(t, nameless, file, withFlags(nil, flags))
		if !strings.HasSuffix(got, want[0]) || !strings.Contains(notes, want[1]) {
			t.Errorf("%q: %.40s, notes %q, %v", flags, got, notes, err)
		}
	}
}
