package hosting

import (
	"cmp"
	"errors"
	"regexp"
	"strconv"
	"strings"
)

// A byteSize is a flag such as 4096, 500MB or 2GiB.
type byteSize int64

var sizePattern = regexp.MustCompile(`^(\d+) ?(?:([KMGT])(I?))?B?$`)

func (s *byteSize) Set(value string) error {
	bad := errors.New("give a whole number of bytes, up to 2^60, such as 4096, 500MB or 2GiB")
	match := sizePattern.FindStringSubmatch(strings.ToUpper(value))
	if match == nil {
		return bad
	}
	base, unit := uint64(1000), uint64(1)
	if match[3] != "" {
		base = 1024
	}
	for range strings.Index(" KMGT", cmp.Or(match[2], " ")) {
		unit *= base
	}
	n, err := strconv.ParseUint(match[1], 10, 64)
	if err != nil || n > 1<<60/unit {
		return bad
	}
	*s = byteSize(n * unit)
	return nil
}

func (s *byteSize) String() string { return strconv.FormatInt(int64(*s), 10) }

func (s *byteSize) Type() string { return "size" }
