package table

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/tracemix/tmix/internal/render"
)

// FuzzRead checks that any input gives a sound table or an error, and that
// nothing said about it is unsafe to print.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		clean, gzipped(clean), encode(utf16LE, bom+clean), "sep=;\ra;b\r=\"1\";\"x\r\ny\"", "v\n\"\"\n\xe9",
		"T,5,,\n,,M,M\n,,A,B\nid,p,D,\n1,P,1,0\nTotal,,1,0", ranked + "x5,Lee, Jr.\n--,--\n3:1,\"a\nx6,b\"\nSum,1,1", "\x1b, \u202e\n1, 2\n",
	} {
		f.Add(seed, uint8(0))
	}
	f.Fuzz(func(t *testing.T, text string, flags uint8) {
		safe := func(message string) {
			if render.SafeLines(message) != message {
				t.Errorf("unsafe message %q", message)
			}
		}
		if _, err := ReadIDs("-", strings.NewReader(text), Options{}, nil); err != nil {
			safe(err.Error())
		}
		tab, err := Read(strings.NewReader(text), "t", Options{HeaderRow: int(flags & 3), HeaderRows: int(flags >> 2 & 3), NoHeader: flags == 16})
		if err != nil {
			safe(err.Error())
			return
		}
		safe(strings.Join(tab.Notes, "\n"))
		columns, err := tab.Find(tab.Columns...)
		must(t, err)
		for want, got := range columns {
			equal(t, got, want)
		}
		line := 0
		for _, r := range tab.Rows {
			if r.Line <= line || len(r.Cells) != len(tab.Columns) || !utf8.ValidString(strings.Join(r.Cells, ",")) {
				t.Fatalf("after line %d, in %d columns: %#v", line, len(tab.Columns), r)
			}
			line = r.Line
		}
	})
}
