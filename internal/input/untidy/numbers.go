package untidy

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// ParseDigits reads a decimal number that is nothing but digits.
func ParseDigits(text []byte) (n uint64, ok bool) {
	const alwaysFits = 19
	for _, c := range text {
		if c-'0' > 9 {
			return 0, false
		}
		n = n*10 + uint64(c-'0')
	}
	if len(text) > alwaysFits {
		n, err := strconv.ParseUint(string(text), 10, 64)
		return n, err == nil
	}
	return n, len(text) > 0
}

// ParseDuration reads a time with its unit, such as 1.5ms.
func ParseDuration(text []byte) (time.Duration, error) {
	number := text
	for len(number) > 0 && number[len(number)-1] > '9' {
		number = number[:len(number)-1]
	}
	unit := TimeUnits[string(text[len(number):])]
	if n, ok := ParseDigits(bytes.TrimSpace(number)); ok && unit > 0 && n <= uint64(math.MaxInt64/unit) {
		return time.Duration(n) * unit, nil
	}
	if d, err := time.ParseDuration(string(text)); err == nil {
		return d, nil
	}
	return 0, fmt.Errorf("%.60q is not a time; write a number and its unit (ns, us, ms, s), such as 200us", text)
}

// ParseSpan reads a length of time, which cannot be negative.
func ParseSpan(text []byte) (time.Duration, error) {
	d, err := ParseDuration(text)
	if d < 0 {
		return 0, fmt.Errorf("%.60q is negative; write 0 or more", text)
	}
	return d, err
}

const hexDigits = "0123456789abcdefABCDEF"

func isDigits(cell string) bool {
	_, ok := ParseDigits([]byte(cell))
	return ok
}

func isHex(cell string) bool { return cell != "" && strings.Trim(cell, hexDigits) == "" }

// sizeWithUnit is as in 4K, 1.5MiB or 512B. The units are powers of 1,024, as in every tracer.
var sizeWithUnit = regexp.MustCompile(`^(\d{1,9}(?:\.\d+)?) ?(?:([kKMGT])(?:i?[bB])?|B)$`)

// quantityParser reads an offset or a length. Its error goes on from the words "the length".
type quantityParser func(cell []byte) (uint64, error)

func parseHexQuantity(cell []byte) (uint64, error) {
	digits := cell
	if len(cell) > 2 && cell[0] == '0' && cell[1]|0x20 == 'x' {
		digits = cell[2:]
	}
	n, err := strconv.ParseUint(string(digits), 16, 64)
	if err != nil {
		return 0, fmt.Errorf("is %.60q, not a hexadecimal number; correct or remove the line", cell)
	}
	return n, nil
}

// parseQuantity reads an offset or a length from a cell, as a spreadsheet or a tracer may have spelled it.
func parseQuantity(cell []byte) (uint64, error) {
	n, ok := ParseDigits(cell)
	if !ok && len(cell) > 2 && cell[1]|0x20 == 'x' {
		return parseHexQuantity(cell)
	}
	if !ok {
		n, ok = ParseDigits(plainDigits(cell))
	}
	if ok {
		return n, nil
	}
	if size := sizeWithUnit.FindSubmatch(cell); size != nil {
		amount, _ := strconv.ParseFloat(string(size[1]), 64)
		power := strings.Index("BKMGT", strings.ToUpper(string(size[2]))) // 0 without a prefix
		return uint64(math.Ldexp(amount, 10*power)), nil
	}
	return 0, fmt.Errorf("is %.60q, not a whole number written out in full; correct or remove the line, or if it is hexadecimal set the column's base", cell)
}

func isQuantity(cell string) bool {
	_, err := parseQuantity([]byte(cell))
	return err == nil
}
