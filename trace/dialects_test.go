package trace_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/dbsim/dbsim/param"
	"github.com/dbsim/dbsim/trace"
)

// dialect is a file with its references, worked out by hand and spelled as by spell.
type dialect struct {
	name, contents string
	flags          string
	// answers are parts of the meaning of the right offer, if a question must come.
	answers []string
	isFirst bool   // the right offer must lead
	want    string // only the last ones, after "..."
}

// spell gives references as "w1:17", with the operation and the file's number only where they say something.
func spell(reader *trace.Reader, whole *trace.Trace) string {
	var words []string
	for _, e := range whole.Events {
		word := reader.PageID(e.Page)
		if e.File > 0 {
			word = fmt.Sprintf("%d:%s", e.File, word)
		}
		words = append(words, []string{"", "w"}[e.Op]+word)
	}
	return strings.Join(words, " ")
}

var (
	flagPattern   = regexp.MustCompile(`--([a-z-]+) (?:'([^']*)'|(\S+))`)
	answerPattern = regexp.MustCompile(`\n  (--.*)\n      (.*)`)
)

// withFlags adds flags to the keys of an experiment.
func withFlags(keys map[string]string, flags string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, keys)
	for _, flag := range flagPattern.FindAllStringSubmatch(flags, -1) {
		all[strings.ReplaceAll(flag[1], "-", "_")] = flag[2] + flag[3]
	}
	return all
}

func readWith(t *testing.T, name, contents string, keys map[string]string) (references, notes string, err error) {
	t.Helper()
	values, err := param.Resolve(trace.OptionSpecs(), keys)
	if err != nil {
		t.Fatal(err)
	}
	reader, err := trace.NewReader(strings.NewReader(contents), name, trace.NewOptions(values))
	if err != nil {
		return "", "", err
	}
	whole, err := readUpTo(reader, 100_000)
	if err != nil && !errors.Is(err, errLong) {
		return "", "", err
	}
	return spell(reader, whole), strings.Join(reader.Notes(), "\n"), nil
}

// check wants one question at most, and an offer with the meanings that gives the references. No offer may leave a further question.
func (d dialect) check(t *testing.T) {
	t.Helper()
	keys := withFlags(nil, d.flags)
	end, isEnd := strings.CutPrefix(d.want, "...")
	isRight := func(got string) bool { return got == d.want || isEnd && strings.HasSuffix(got, end) }
	got, _, err := readWith(t, d.name, d.contents, keys)
	if d.answers == nil {
		if err != nil || !isRight(got) {
			t.Errorf("\n got %s, %v\nwant %s", got[max(0, len(got)-200):], err, d.want)
		}
		return
	}
	if err == nil {
		t.Fatalf("no question, but %.200s", got)
	}
	expectRefusal(t, err)
	isOffered := false
	for rank, offered := range answerPattern.FindAllStringSubmatch(err.Error(), -1) {
		got, _, err := readWith(t, d.name, d.contents, withFlags(keys, offered[1]))
		if err != nil {
			t.Errorf("the advice %s leads to: %v", offered[1], err)
		}
		isOffered = isOffered || isRight(got) && (rank == 0 || !d.isFirst) && !slices.ContainsFunc(d.answers, func(meaning string) bool { return !strings.Contains(offered[2], meaning) })
	}
	if !isOffered {
		t.Errorf("no offer of %q gives %s: %v", d.answers, d.want, err)
	}
}

func asked(meanings ...string) []string { return meanings }

// faults are files that an earlier release misread or refused.
func faults(t testing.TB) []dialect {
	const textbook, op01 = "1 2 3 1 2 4 1 2 3 4", "w11 12 w13 11 12 w11"
	var scan []string
	for page := 1000; page < 1064; page++ {
		scan = append(scan, fmt.Sprint(page))
	}
	hashed := strings.NewReplacer("1", fmt.Sprint(uint64(0x7a31c5d20e94b6f1)), "2", fmt.Sprint(uint64(0x9c4e17a8f3025db7)),
		"3", fmt.Sprint(uint64(0x15d8e6b94a7c30c3)), "4", fmt.Sprint(uint64(0xe2079f5c61bd48a9))).Replace(textbook)
	all := []dialect{
		{name: "keys64.trace", want: hashed},
		{name: "keys64.trace", flags: "--key-bytes 8", want: hashed},
		{name: "little-endian.trace", want: strings.Join(scan, " ")},
		{name: "little-endian.trace", flags: "--byte-order little", want: strings.Join(scan, " ")},
		{name: "time-id-size-type.tr", isFirst: true, answers: asked("column 2 is the page"), want: textbook},
		{name: "op-glued.txt", want: "1 w1 2 w2 1 w2"},
		{name: "lun.csv", want: "8 1:8 16 1:16 8 1:8"},
		{name: "lba-size.csv", want: "0 1 2 3 1 2 3"},
		{name: "lba-size.csv", flags: "--offset-unit 512", want: "0 1 2 3 1 2 3"},
		{name: "lba-size.csv", flags: "--offset-column lba --length-column size", want: "0 1 2 3 1 2 3"},
		{name: "lba-size.csv", flags: "--offset-column lba --length-column size --offset-unit 512", want: "0 1 2 3 1 2 3"},
		{name: "uptime-us.csv", answers: asked("microseconds: 1 at 0s, 2 at 500ms, 1 at 1s"), want: "1 2 1"},
		{name: "op-01.txt", isFirst: true, answers: asked("1 is a write"), want: op01},
		{name: "op-01.txt", flags: "--write-values 1,put", want: op01},
		{name: "op-01.txt", flags: "--page-column 2", answers: asked("1 is a write"), want: op01},
		{name: "op-01.txt", flags: "--op-column 1", answers: asked(`"1" is a write`), want: op01},
		{name: "op-01-header.csv", answers: asked(`"1" is a write`), want: op01},
		{name: "op-words.csv", want: "161 178 w178 w161 w195 195"},
		{name: "op-words.csv", flags: "--write-values set_lease,INCR,s --page-ids text", want: "a1 b2 wb2 wa1 wc3 c3"},
		{name: "hex-addresses.txt", flags: "--offset-column 1", want: "74 w74 75 74 w75"},
		{name: "pages-header.csv", want: "5 w6 w5 7"},
		{name: "fio.iolog", want: "w1 2 w3 1 w2 4 w1 2 w3 4"},
		{name: "blkparse.txt", want: textbook},
		{name: "one-line.txt", want: textbook},
		{name: "v1.lcs", want: textbook},
		{name: "plain.txt.bz2", want: textbook},
		{name: "t-column.txt", want: "w100 w101 102 w103 100 w104 w105 106 w100"},
		{name: "t-column.txt", flags: "--offset-column SECTOR --offset-unit 512", want: "w100 w101 102 w103 100 w104 w105 106 w100"},
		{name: "range-in-object.csv", isFirst: true, answers: asked("is the offset in them"), want: "0 1 16 w1:0 32 33 34 0 w1:2"},
		{name: "long-length-name.csv", want: "0 1 2 3 4 w1:1 w1:2 4 5 6 7 0 w1:3 w1:4 w1:5 w1:6"},
		{name: "long-length-name.csv", flags: "--offset-column file_offset", answers: asked("an offset and a length"), want: "... 7 0 w1:3 w1:4 w1:5 w1:6"},
		{name: "five-columns-bytes.txt", isFirst: true, answers: asked("columns 3 and 4", "0 is a write"), want: "10 11 w0 11 20 21 22 23 w0 w1 10"},
		{name: "sector-count.csv", want: "w100 w101 102 103 104 105 100 w106 w107 102 103"},
		{name: "major-minor.txt", want: "w100 w101 102 103 100 w104 w105 106"},
		{name: "op-address-size.trace", want: "1306 w1306 523788 w1307 1306 w523788 1307"},
		{name: "name-with-space.txt", want: "w100 w101 102 w103 w104 w105 106 100 101"},
		{name: "empty-disk.txt", flags: "--op-column T --offset-unit 512", want: "w100 w101 102 w103 w104 w105 106 100 101"},
		{name: "name-value.log", want: "3 w9 w3 4 5 9"},
	}
	for i := range all {
		contents, err := os.ReadFile("testdata/dialects/" + all[i].name)
		if err != nil {
			t.Fatal(err)
		}
		all[i].contents = string(contents)
	}
	return all
}

// rows numbers a line's %d from 0.
func rows(count int, line string) string {
	var text strings.Builder
	for i := range count {
		fmt.Fprintf(&text, line+"\n", i)
	}
	return text.String()
}

func dialects() []dialect {
	const (
		tencent = "1538323200,16,16,0,1283\n1538323200,24,8,1,1360\n1538323201,24,8,1,1283\n1538323202,800,8,0,1360\n"
		mqsim   = "938513000 4 18 16 0\n938828000 3 24 8 1\n938944000 4 24 8 1\n939010000 3 800 8 0\n"
		twitter = "0,nz:u:a,9,30,1,get,0\n0,nz:u:b,9,31,2,cas,60\n1,nz:u:a,9,32,2,incr,0\n1,nz:u:b,9,0,1,gets,0\n"
	)
	return []dialect{
		// The layouts of public traces.
		{name: "Tencent", contents: tencent, isFirst: true, answers: asked("Tencent"), want: "2 3 w1:3 w3 1:100"},
		{
			name: "Tencent, lengths left unsaid", contents: tencent, answers: asked("lengths count blocks of 512"), want: "2 3 w1:3 w3 1:100",
			flags: "--offset-column 2 --length-column 3 --offset-unit 512 --write-values 1 --file-column 5",
		},
		{name: "MQSim", contents: mqsim, isFirst: true, answers: asked("MQSim"), want: "w2 w3 w4 1:3 3 w1:100"},
		{
			name: "MQSim, step by step", contents: mqsim, flags: "--offset-column 3 --length-column 4", want: "w2 w3 w4 1:3 3 w1:100",
			answers: asked("blocks of 512 bytes, and so do lengths", "0 is a write", "names files"),
		},
		{name: "Alibaba", contents: "0,R,8192,8192,1577808000000626\n7,W,8192,512,1577808000000700\n", answers: asked("Alibaba"), want: "2 3 w1:2"},
		{name: "Twitter", contents: twitter, isFirst: true, answers: asked("Twitter"), want: "nz:u:a wnz:u:b wnz:u:a nz:u:b"},
		{name: "Twitter by its key", contents: twitter, flags: "--page-column 2", want: "nz:u:a wnz:u:b wnz:u:a nz:u:b"},
		{name: "CacheLib", contents: "key,op,size,op_count,key_size\n7,GET,0,2,9\n8,SET,50,1,9\n7,DELETE,0,0,9\n7,GET_LEASE,0,1,9\n", want: "7 7 w8 7"},
		{name: "CacheLib, each row once", contents: "key,op,op_count\n7,GET,2\n7,GET,1\n7,GET,1\n", flags: "--repeat-column none", want: "7 7 7"},
		{name: "LeanStore with remarks", contents: "pages,is_write,remarks\n5,false,ok\n6,true,ok\n", want: "5 w6"},
		{
			name: "Systor", answers: asked("left out"), want: "1 2 w1:1",
			contents: "Timestamp,Response,IOType,LUN,Offset,Size\n1456095145.1,0.01,R,0,4096,8192\n1456095145.2,,,0,512,512\n1456095145.3,0.01,W,2,6144,512\n",
		},
		{name: "addresses", contents: "s 0x1fffff50 1\nl 0x1fffff58 1\nl 0x20000000 6\n", answers: asked("loads and stores"), want: "w131071 131071 131072"},
		{name: "SPC in bytes", contents: "0,0,4096,r,0.1\n0,4096,4096,r,0.2\n0,8192,4096,w,0.3\n", answers: asked("count bytes"), want: "0 1 w2"},
		{name: "SPC in blocks", contents: "0,3,4096,r,0.1\n", flags: "--offset-unit 4096", want: "3"},

		// Known tools.
		{
			name: "libbpf's biosnoop", want: "1 w2",
			contents: "TIME(s) COMM PID DISK T SECTOR BYTES QUE(ms) LAT(ms)\n0.1 Web Content 7 sda RA 8 4096 0.1 0.2\n0.2 Pool Worker 3 9 sda FWFS 16 4096 0.1 0.2\n" +
				"0.3 jbd2 5 sda FF -1 0 0.1 0.2\n0.4 Web Content 7 sda DS 0 1073741824 0.1 0.2\n0.5 jbd2 5 sda FF -1 0 0.1 0.2\n",
		},
		{
			name: "iosnoop -ts", want: "1 w1:1",
			contents: "Tracing block I/O. Ctrl-C to end.\nSTARTs ENDs COMM PID TYPE DEV BLOCK BYTES LATms\n5.1 5.2 tar 7 R 8,0 8 4096 0.1\n" +
				"5.3 5.4 tar 7 WS 8,16 8 512 0.1\n\nEnding tracing...\n",
		},
		{name: "job_clat.1.log", contents: "1, 900, 0, 8192, 4096, 0\n2, 800, 2, 4096, 0, 0\n2, 700, 1, 4096, 4096, 0\n", want: "1 2 w1"},
		{name: "fio's log renamed", contents: "1, 900, 0, 8192, 4096\n2, 700, 1, 4096, 4096\n", answers: asked("fio"), want: "1 2 w1"},
		{name: "lackey", contents: "==7== Lackey, an example\n==7== \nI  04000ffe,3\n S 00001000,8\n==7== Counted 1,000 calls\n", want: "16384 16385 w1"},
		{name: "FIU", contents: "900 7 gzip 16 8 R 6 0 " + strings.Repeat("a1", 16) + "\n950 7 gzip 16 16 W 6 1 " + strings.Repeat("b2", 16), want: "2 w1:2 w1:3"},
		{
			name: "Meta", want: "1 1 w1:1",
			contents: "op_time,block_id,io_size,io_offset,op_name,op_count\n1,7,100,4096,getChunkData.Permanent,2\n2,8,100,4096,putChunk.Permanent,1\n",
		},
		{name: "Baleen", contents: "# block_id io_offset io_size op_time op_name user_name\n7 0 8192 1.5 2 3\n8 0 1 1.6 4 3\n", want: "0 1 w1:0"},

		{name: "Wikimedia", contents: "relative_unix\thashed_path_query\tresponse_size\n0\t-7\t9000\n1\t5\t20\n", want: "-7 5"},
		{name: "IBM", contents: "8 REST.PUT.OBJECT a1 50\n9 REST.GET.OBJECT a1 50 0 49\n9 REST.GET.OBJECT b2 70 0 69\n9 REST.HEAD.OBJECT b2 70\n", want: "wa1 a1 b2 b2"},

		// Rows that differ.
		{name: "a tail", contents: "page,op,note\n1,r,a\n2,w\n3,r,b\n", want: "1 w2 3"},
		{name: "a tail without a header", contents: "r 1\nw 2 sync\nr 3\n", flags: "--page-column 2", want: "1 w2 3"},
		{name: "pairs in any order", contents: "page=1 op=r sql=\"a b\"\nop=w page=2\n", want: "1 w2"},
		{name: "bad rows", contents: "page,op\n1,r\nx,w\n2,w\n3\n4,r\n", flags: "--skip-bad-rows true", want: "1 w2 4"},
		{name: "flags named as a time", contents: "t,page\n0,1\n1,2\n0,3\n", answers: asked("1 is a write"), want: "1 w2 3"},
		{name: "lengths in blocks", contents: "block,len\n5,1\n8,2\n", answers: asked("an offset and a length"), want: "5 8 9"},
		{name: "many objects", contents: "chunk,offset,size\nx,4096,1\n" + rows(20, "c%d,0,1"), answers: asked("names files"), want: "... 19:0 20:0"},
		{name: "files that meet late", contents: rows(8000, "a,%[1]d\nb,9%[1]d0000") + "b,1\n", answers: asked("column 2 is the page", "names files"), want: "... 1:1"},
		{name: "offsets within pages", contents: "page,offset,size\n1,8000,100\n2,40,8\n", want: "1 2"},

		// Look-alikes of ARC and SPC.
		{name: "times.lis", contents: "0 7 100 0\n0 9 100 0\n1 7 100 0\n2 5 100 0\n", answers: asked("column 2"), want: "7 9 7 5"},
		{name: "id size ttl 0", contents: "9 2 60 0\n4 3 60 0\n9 2 60 0\n", answers: asked("column 1"), want: "9 4 9"},
		{name: "time id size row", contents: "0 7 100 0\n1 9 200 1\n2 7 100 2\n3 5 300 3\n", answers: asked("column 2"), want: "7 9 7 5"},
		{name: "id size ttl op", contents: "9 2 60 0\n4 3 60 1\n9 2 60 0\n4 3 60 1\n8 1 60 0\n", answers: asked("column 1", "1 is a write"), want: "9 w4 9 w4 8"},
		{name: "a scan in ARC", contents: "10 2 0 0\n12 1 0 1\n13 3 0 2\n", want: "10 11 12 13 14 15"},
		{name: "time id size op disk", contents: "0,9,512,r,0\n1,4,512,w,0\n2,9,512,r,0\n", answers: asked("column 2"), want: "9 w4 9"},

		// Operations.
		{name: "after the id", contents: "1R\n2w\n0x1fW\n1r\n", want: "1 w2 w31 1"},
		{name: "with punctuation", contents: "read(1)\nwrite(2)\nread(2)\n", want: "1 w2 2"},
		{name: "only writes marked", contents: "1\n2w\n2\n3w\n", want: "1 w2 2 w3"},
		{name: "joined to hexadecimal", contents: "R0000a010\nWb000a010\nread1000\n", want: "40976 w2952830992 4096"},
		{name: "joined to text", contents: "get:home\nset:home\nget:news\n", want: "home whome news"},
		{name: "joined in a table", contents: "time_s,page\n0,R1\n1,W1\n", want: "1 w1"},
		{name: "joined and unknown", contents: "R1\nU1\nR2\n", answers: asked(`"u" is a write`), want: "1 w1 2"},
		{name: "joined and listed", contents: "G1\nP1\nG2\n", flags: "--write-values P", want: "1 w1 2"},
		{name: "letters of ids", contents: "r1\nt1\nr2\n", answers: asked("part of the ids"), want: "r1 t1 r2"},
		{name: "no operations", contents: "user1\nitem1\nuser2\n", want: "user1 item1 user2"},
		{name: "three numbers", contents: "0,7\n2,7\n1,8\n0,9\n0,9\n", flags: "--page-column 2", answers: asked("holds the operations", `"2" is a write`), want: "7 w7 8 9 9"},
		{name: "s alone", contents: "page,op\n1,r\n2,s\n3,w\n", answers: asked("only read"), want: "1 2 w3"},
		{name: "a late word", contents: "page,op\n" + rows(1100, "%d,get") + "5,set\n6,touch\n", answers: asked(`"touch" is a write`), want: "... 1099 w5 w6"},
		{name: "odd name", contents: "page,dir\n1,R\n2,W\n", want: "1 w2"},
		{name: "odd name and flag", contents: "page,modified\n1,false\n2,true\n3,false\n", answers: asked("true is a write"), want: "1 w2 3"},
		{name: "odd name and list", contents: "page,modified\n1,0.0\n2,1.0\n", flags: "--write-values 1", want: "1 w2"},

		// Columns that are not read.
		{name: "usual names of files", contents: "vol,oid,fd,block\n0,0,0,8\n1,0,0,8\n0,1,0,8\n0,0,1,8\n", want: "8 1:8 2:8 3:8"},
		{name: "files", contents: "shard,page\na,8\nb,8\na,8\n", answers: asked("names files"), want: "8 1:8 8"},
		{name: "nearly a file a row", contents: "group,page\n0,8\n1,8\n2,9\n0,9\n", answers: asked("names files"), want: "8 1:8 2:9 9"},
		{name: "devices", contents: "page who\n8 8,0\n8 8,16\n9 8,0\n8 8,0\n", flags: "--delimiter space", answers: asked("names files"), want: "8 1:8 9 8"},
		{name: "no files", contents: "shard,page\na,8\nb,8\na,8\n", answers: asked("does not matter"), want: "8 8 8"},
		{
			name: "two columns of files", contents: "table,shard,zone,page\nt,a,x,8\nt,b,x,8\nt,a,y,8\nt,a,x,8\n",
			answers: asked("names files", "names files"), want: "8 1:8 2:8 8",
		},
		{name: "a second file, late", contents: "store,page\n" + rows(1100, "3,%d") + "4,9\n", answers: asked("names files"), want: "... 1099 1:9"},
		{name: "files without a header", contents: "0,8\n1,8\n0,8\n", answers: asked("names files"), want: "8 1:8 8"},
		{name: "of the page alone", contents: "kind,page\nheap,8\nleaf,9\nheap,8\nleaf,9\n", want: "8 9 8 9"},
		{name: "harmless", contents: "Client ID,page,hit,wait_us\n1,8,0,5\n2,8,1,6\n1,8,1,5\n2,8,1,6\n", want: "8 8 8 8"},
		{name: "repeats", contents: "page,count\n8,1\n9,2\n", answers: asked("repeated"), want: "8 9 9"},
		{name: "runs", contents: "page,npages\n" + rows(1100, "%d,1") + "5,3\n", answers: asked("an offset and a length"), want: "... 1099 5 6 7"},
		{name: "repeated ranges", contents: "0,8192,2\n", flags: "--offset-column 1 --length-column 2 --repeat-column 3", want: "0 1 0 1"},
		{name: "plural as a count", contents: "start,pages\n8,2\n", answers: asked("an offset and a length"), want: "8 9"},

		// Offsets and lengths.
		{name: "scattered sectors", contents: "lba,size\n800,8192\n16,512\n", answers: asked("blocks of 512"), want: "100 101 2"},
		{name: "pages after all", contents: "lba,size\n800,8192\n16,512\n", answers: asked("one page"), want: "800 16"},
		{name: "counted in sectors", contents: "sector,nr_sectors\n800,16\n", want: "100 101"},
		{name: "whole pages", contents: "lba,size\n1,4096\n2,4096\n", want: "1 2"},
		{name: "pages or sectors", contents: "lba,size\n801,4096\n800,4096\n", answers: asked("blocks of 512"), want: "100 101 100"},
		{name: "whole pages at first", contents: "lba,size\n" + rows(1100, "%d,4096") + "5,8192\n", answers: asked("blocks of 4096"), want: "... 1099 5 6"},
		{name: "blocks of a database", contents: "block,size\n1,8192\n7,8192\n", want: "1 7"},
		{name: "objects", contents: "block_id,size\n1,8192\n7,512\n", want: "1 7"},
		{name: "vscsi's table", contents: "op,size,lbn\n2a,512,7\n2a,512,8\n28,8192,9\n", want: "w7 w8 9"},
		{name: "unnamed sectors", contents: "0,8192\n16,4096\n24,4096\n", flags: "--offset-column 1 --length-column 2", answers: asked("blocks of 512"), want: "0 1 2 3"},
		{name: "a count beside an offset", contents: "offset,count\n0,1\n8192,2\n", answers: asked("repeated"), want: "0 2 2"},
		{name: "only a unit", contents: "5,16\n6,8\n7,24\n", flags: "--offset-unit 512", answers: asked("column 2 is the offset"), want: "2 1 3"},
		{name: "unread lengths", contents: "0,8192\n4096,4096\n", flags: "--offset-column 1", answers: asked("an offset and a length"), want: "0 1 1"},
		{name: "hexadecimal on top", contents: "bfff1000 W\n00001000 R\n00002000 R\n00003000 R\n", flags: "--offset-column 1", want: "w786417 1 2 3"},
		{name: "hexadecimal digits", contents: "00001000\n00002000\n", flags: "--offset-column 1", answers: asked("hexadecimal"), want: "1 2"},
		{name: "hexadecimal lengths", contents: "r a000 2000\nw b000 1000\n", flags: "--offset-column 2 --length-column 3", want: "10 11 w11"},
		{name: "like an exponent", contents: "4e000\n4e001\n", flags: "--offset-base hex", want: "78 78"},

		{name: "bytes and sectors", contents: "offset,size\n4096,16\n40960,8\n", answers: asked("lengths count blocks of 512"), want: "1 2 10"},
		{name: "sectors that follow on", contents: "offset,size\n0,16\n8192,8\n12288,24\n24576,8\n", want: "0 1 2 3 4 5 6"},
		{name: "transfers from a page", contents: "page,bytes\n7,8192\n7,4096\n", answers: asked("a length"), want: "7 8 7"},
		{name: "sizes with units", contents: "offset,size\n4096,8K\n0,512B\n40960,4.5KiB\n", want: "1 2 0 10 11"},
		{name: "an exclusive end", contents: "start,end\n4096,12288\n0,4096\n", answers: asked("exclusive"), want: "1 2 0"},
		{name: "an inclusive end", contents: "page,last\n4,6\n9,9\n", answers: asked("inclusive"), want: "4 5 6 9"},
		{name: "a leader without names", contents: "0.1 R 0 8192\n0.2 W 8192 4096\n0.3 R 12288 8192\n0.4 R 20480 4096\n", want: "0 1 w2 3 4 5"},
		{name: "a measurement beside sectors", contents: "lba,svc\n800,137\n16,2201\n24,913\n", want: "800 16 24"},
		{name: "lengths named as a time", contents: "offset,time\n0,8192\n40960,4096\n", answers: asked("a length"), want: "0 1 10"},
		{name: "one write in many", contents: "page,dir\n" + rows(30, "%d,0") + "7,1\n", answers: asked("1 is a write"), want: "... 29 w7"},
		{name: "files that meet within ranges", contents: "tenant_id,offset,size\n1,4096,8192\n2,8192,4096\n1,0,512\n", answers: asked("names files"), want: "1 2 1:2 0"},

		// Values that belie a name.
		{name: "a counter named as a file", contents: "segment,page\n" + rows(6, "%d,7"), isFirst: true, answers: asked("does not matter"), want: "7 7 7 7 7 7"},
		{name: "a file to each row", contents: "inode,page\n" + rows(5, "%d,7"), answers: asked("names files"), want: "7 1:7 2:7 3:7 4:7"},
		{name: "a counter for each thread", contents: "thread,segment,page\n" + rows(40, "1,%[1]d,7\n2,%[1]d,8"), isFirst: true, answers: asked("does not matter"), want: "... 7 8 7 8"},
		{name: "files read in turn", contents: "file,page\n" + rows(40, "%[1]d,0\n%[1]d,1"), want: "... 39:0 39:1"},
		{name: "a counter named as repeats", contents: "op_count,page\n" + rows(5, "%d,7"), answers: asked("does not matter"), want: "7 7 7 7 7"},
		{name: "a counter named as a page", contents: "block,key\n" + rows(5, "%d,7"), answers: asked("key is the page"), want: "7 7 7 7 7"},
		{name: "a counter named as a length", contents: "offset,bytes\n" + rows(5, "4096,1%d000") + "8192,15000\n", answers: asked("without a length"), want: "1 1 1 1 1 2"},
		{
			name: "the size of a file", isFirst: true, answers: asked("offset and nread"), want: "2 3 1:1 0",
			contents: "path,size,offset,nread\na,90000,8192,8192\nb,50000,4096,4096\na,90000,0,4096\n",
		},
		{name: "a flag beside a constant operation", contents: "op,page,dirty\nget,1,0\nget,1,1\nget,2,0\n", isFirst: true, answers: asked("dirty is the op"), want: "1 w1 2"},
		{name: "words that hold read and write", contents: "call,page\npread64,1\nWriteFile,1\nnvme_cmd_read,2\n", want: "1 w1 2"},
		{name: "words that only seem to", contents: "who,page\nthread,1\nbgwriter,1\nthread,2\n", answers: asked("names files"), want: "1 1:1 2"},
		{name: "operations under any name", contents: "method,page\nGET,1\nPUT,1\n", want: "1 w1"},
		{name: "quoted cells and a tail", contents: "1 \"GET\" \"a\"\n2 \"SET\" \"b\" \"a\"\n3 \"GET\" \"a\"\n", flags: "--page-column 3", want: "a wb a"},
		{name: "a tail of text after text", contents: "1 GET k1\n2 SET k2 v\n3 GET k1\n", flags: "--page-column 3", want: "k1 wk2 k1"},
		{name: "an offset beside a size", contents: "offset,size\n0,16\n16,8\n24,24\n48,8\n56,8\n", answers: asked("blocks of 512"), want: "0 1 2 3 4 5 6 7"},

		// Filters.
		{name: "values", contents: "page,op\n1,get\n2,SET\nn/a,flush\n", flags: "--where op=get,set", want: "1 w2"},
		{name: "bounds", contents: "1,0\n2,5\n3,10\n4,7\n", flags: "--page-column 1 --where '2>0 and 2 <= 7 AND 1!=4.0'", want: "2"},
		{name: "no early row", contents: rows(1100, "%d"), flags: "--where '1>=1099'", want: "1099"},
		{name: "in a fixed format", contents: "1,h,0,Read,0,1,1\n2,h,1,Write,4096,1,1\n", flags: "--where 3=1", want: "w1"},

		// Strings.
		{name: "spaces", contents: "7 0 1 2", want: "7 0 1 2"},
		{name: "labelled", contents: "Exercise 9\nReference string: 7, 0, 1, 0.\n", want: "7 0 1 0"},
		{name: "as Python prints it", contents: "['a', 'k', 'a']\n", want: "a k a"},
		{name: "dashes", contents: "7-0-1-0\n", want: "7 0 1 0"},
		{name: "arrows", contents: "7->0 -> 1\n", want: "7 0 1"},
		{name: "with operations", contents: "R 1 W 2 R 1\n", want: "1 w2 1"},
		{name: "with joined ones", contents: "r1, w2, r1\n", want: "1 w2 1"},
		{name: "wrapped", contents: "7 0 1 2 0\n3 0\n", answers: asked("every cell"), want: "7 0 1 2 0 3 0"},
		{name: "wide", contents: strings.ReplaceAll(rows(30_000, "%d"), "\n", ","), want: "... 29998 29999"},
		{name: "beyond the limit of a line", contents: strings.Repeat("1234567890123456789,", 60_000) + "5", answers: asked("every cell"), want: "... 1234567890123456789 5"},
		{name: "one row", contents: "time_s,page,size\n1,2,3\n", want: "2"},

		// Times.
		{name: "microseconds from 0", contents: "time,page\n0,1\n500000,2\n1000000,1\n", answers: asked("microseconds"), want: "1 2 1"},
		{name: "microseconds like a date", contents: "time,page\n1200000000000,1\n1200000500000,2\n", answers: asked("microseconds"), want: "1 2"},
		{name: "nanoseconds like a date", contents: "time,page\n938513000,1\n938828000,2\n938944000,1\n", answers: asked("nanoseconds"), want: "1 2 1"},
	}
}

func TestDialects(t *testing.T) {
	for _, d := range slices.Concat(faults(t), dialects()) {
		t.Run(d.name, d.check)
	}
}

func TestWhatOnlyReadingShowsIsNoted(t *testing.T) {
	for _, c := range []struct{ contents, flags, want string }{
		{"page,op\n1,get\n2,put\n3,del\n", "--write-values put,delete", `writes: "put"; for reads: "del", "get"`},
		{"fio version 2 iolog\nf read 0 1\nf trim 0 9\nf wait 500 0\n", "", "trims are left out: 1"},
		{"fio version 3 iolog\n9 f read 0 1\nfio version 3 iolog\n1 f read 0 1\n", "", "logs of 2 runs"},
		{"page,time\n1,128166372003061629\n", "", "of 100 ns, which makes the first a date in 2007"},
		{"1\n2\nx\n3\n4,5\n", "--skip-bad-rows true", "bad rows are left out: 2"},
		{"0,15,1024,r,0.5\n", "", "offsets count blocks of 512 bytes"},
	} {
		if _, notes, err := readWith(t, nameless, c.contents, withFlags(nil, c.flags)); !strings.Contains(notes, c.want) {
			t.Errorf("%q: notes %q, %v; want %q", c.contents, notes, err, c.want)
		}
	}
}

func TestBzip2IsRefusedWhereverItIsCutAndNotWritten(t *testing.T) {
	packed, err := os.ReadFile("testdata/dialects/plain.txt.bz2")
	if err != nil {
		t.Fatal(err)
	}
	whole := mustRead(t, string(packed)+string(packed), trace.Options{})
	expect(t, "references of two joined streams", len(whole.Events), 20)
	for end := 6; end < len(packed); end++ {
		_, _, err := read(nameless, string(packed[:end]), trace.Options{})
		expectRefusal(t, err, "bzip2", "cut off")
	}
	_, err = trace.WriteFile(t.TempDir()+"/out.txt.bz2", whole.Source(), "")
	expectRefusal(t, err, "not written")
}

func TestAFirstRowWithoutItsNumberIsNoHeader(t *testing.T) {
	_, _, err := read("log.csv", "time,page,op\n2024-03-01 10:00:00,,read\n2024-03-01 10:00:01,18,write\n2024-03-01 10:00:02,6,read\n", trace.Options{})
	expectRefusal(t, err, "log.csv:2", "the page id is missing")
}
