package untidy

import (
	"regexp"
	"slices"
	"strings"
)

// The names that suggest a role for a column, as normalName spells them. None is believed against the column's values.
var (
	pageNames   = idNames("page pg relblock")
	blockNames  = names("(block|blk)(no|nr|num|number|index|idx)?")
	lbaNames    = idNames("lba lbn slba startlba")
	sectorNames = idNames("sector startsector")
	memoryNames = idNames("address addr")
	// firstPageNames go before keyNames, which go before offsets.
	firstPageNames = idNames("page pg relblock block blk lba lbn")
	keyNames       = idNames("key obj object item sector address addr slba startlba startsector")
	// vaguePageNames need every other column to be explained: an id may number the rows, and a plural may be a count.
	vaguePageNames   = names("ids? pages pageids pagenumbers blocks blockids lbas lbns keys objects items addresses")
	offsetNames      = names("offset byteoffset offsetbytes fileoffset iooffset")
	vagueOffsetNames = names(".*offset.* .*(ofs|pos|position) (io|file|byte)?off (range|byte)?(start|begin|from|first)(byte|page|block|lba|sector|addr)?")
	endNames         = names("(range|byte|offset|page|block|lba|sector)?(end|stop|last|to|until)(offset|byte|pos|page|block|lba|sector|addr)?")

	// sizeNames give a range its length. So do extentNames, which beside a page make it the first of several.
	sizeNames      = names("(io|req|request|transfer|block)?size n?bytes len length (size|len|length)(bytes|kb|kib|sectors)")
	extentNames    = names("(n|num|nr)?(blocks|pages|sectors) (n|num|nr)(sector|sects?) (block|page|sector)count runlength")
	vagueSizeNames = names(".*(size|length|byte).* .*len")
	// repeatNames say how often a row happened, and countNames may.
	repeatNames = names("repeats? repeatcount repetitions opcount")
	countNames  = names("count cnt freq frequency accesses accesscount multiplicity")

	// fileNames are all taken, since a page may need its database, relation and fork to be told from another.
	fileNames = idNames(`file filepath relation rel relfilenode relfile table tbl index segment fork relfork database db reldatabase schema
		tablespace reltablespace spc space device dev disk volume asu inode lun vol fd fid ino drive vdisk partition nsid filenode`)
	// objectNames name a file beside a page or an offset, as in SQL Server and Oracle.
	objectNames = idNames("obj object dataobj dataobject path oid")
	// loneNames head a column of text ids, where nothing but the name tells a header from an id.
	loneNames = names("url uri path filename hash references? requests?")
	anyIDName = names(".*(id|key|name|hash)")

	opNames      = names("ops? operations? opcode optype rw readwrite iotype accesstype writes? iswrite isread dirty isdirty")
	vagueOpNames = names("type mode access action kind cmd command event")
	timeNames    = names("time timestamps? ts t clock clocktime datetime elapsed")
	txnNames     = names("(transaction|txn|tx|trx)(id)? xid xact")
	cpuNames     = names("cpu cputime")

	// These roles do not bear on which page is referenced: who asked, how it went, and a measure of the request.
	clientNames = idNames("tid .*(client|thread|session|connection|conn|backend|worker|core|cpu|txn|xid|transaction|sql|query|statement|stmt|note|comment)")
	// A process has its own memory, and so may as well have its own pages.
	processNames = idNames("pid comm command process rank user")
	outcomeNames = idNames(".*(hits?|miss|misses|cached|status|result|error|priority)")
	measureNames = idNames(`.*(size|length|len|bytes|offset|slot|row|tuple|level|depth|height|version|ttl|cost)
		.*(time|timestamp|date|latency|lat|duration|response|delay|wait) ts? clock elapsed`)
)

// names matches any of some patterns, which spaces separate.
func names(patterns string) *regexp.Regexp {
	return regexp.MustCompile("^(?:" + strings.Join(strings.Fields(patterns), "|") + ")$")
}

func idNames(patterns string) *regexp.Regexp {
	return names("(" + strings.Join(strings.Fields(patterns), "|") + ")(id|no|nr|num|number|name|oid|index|idx)?")
}

var punctuation = regexp.MustCompile(`[^\pL\p{Nd}]+`)

// normalName drops case, spaces and punctuation: "Page ID" is pageid.
func normalName(name string) string { return punctuation.ReplaceAllString(strings.ToLower(name), "") }

func matchesAny(word string, patterns ...*regexp.Regexp) bool {
	return slices.ContainsFunc(patterns, func(pattern *regexp.Regexp) bool { return pattern.MatchString(word) })
}

// namesColumn reports whether a cell shows its row to be the header.
func (o Settings) namesColumn(cell string) bool {
	name := normalName(cell)
	isChosen := func(chosen string) bool { return normalName(chosen) == name && name != none }
	return name != "" && (matchesAny(name, loneNames, vaguePageNames, offsetNames, firstPageNames, keyNames) || slices.ContainsFunc(o.columns(), isChosen))
}
