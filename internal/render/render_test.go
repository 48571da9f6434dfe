package render

import (
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf8"
)

func write(t *testing.T, header []string, rows [][]string, opts Options) string {
	t.Helper()
	var out strings.Builder
	if err := Table(&out, header, len(rows), func(i int) []string { return rows[i] }, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestCSVCells(t *testing.T) {
	for _, c := range []struct{ cell, safe, raw, rawTerminal string }{
		{"007", "007", "007", "007"},
		{"-5", "-5", "-5", "-5"},
		{"+1.5e3", "+1.5e3", "+1.5e3", "+1.5e3"},
		{"", `""`, `""`, `""`},
		{"=1+1", "'=1+1", "=1+1", "=1+1"},
		{"-1+2", "'-1+2", "-1+2", "-1+2"},
		{"+Inf", "'+Inf", "+Inf", "+Inf"},
		{"@x", "'@x", "@x", "@x"},
		{"'=x", "''=x", "'=x", "'=x"},
		{"'tis", "'tis", "'tis", "'tis"},
		{"\t=x", "\"'\t=x\"", "\"\t=x\"", `\t=x`},
		{"a;=x", `"a;=x"`, `"a;=x"`, `"a;=x"`},
		{` "a"`, `" ""a"""`, `" ""a"""`, `" ""a"""`},
		{"a\r\nb", "\"a\r\nb\"", "\"a\r\nb\"", `a\r\nb`},
		{"\x1b[2J\x7f\u009b\u202e", `\x1b[2J\x7f\u009b\u202e`, "\x1b[2J\x7f\u009b\u202e", `\x1b[2J\x7f\u009b\u202e`},
	} {
		for opts, want := range map[Options]string{{}: c.safe, {Raw: true}: c.raw, {Raw: true, Terminal: true}: c.rawTerminal} {
			// The header is users' text too.
			if got := write(t, []string{c.cell}, [][]string{{c.cell}}, opts); got != want+"\n"+want+"\n" {
				t.Errorf("%q with %+v: got %q, want %q twice", c.cell, opts, got, want)
			}
		}
	}
}

func TestShapes(t *testing.T) {
	header, rows := []string{"row", "a", "row"}, [][]string{{"1", "=x", ""}, {"2", "<\u009b>", "a,b"}}
	for _, c := range []struct {
		rows [][]string
		opts Options
		want string
	}{
		{nil, Options{}, "row,a,row\n"},
		{nil, Options{JSON: true}, "[]\n"},
		{rows, Options{}, "row,a,row\n1,'=x,\n2,<\\u009b>,\"a,b\"\n"},
		{rows, Options{JSON: true}, `[
{"row":"1","a":"=x","row #2":""},
{"row":"2","a":"<\u009b>","row #2":"a,b"}
]
`},
	} {
		if got := write(t, header, c.rows, c.opts); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	if err := Table(io.Discard, []string{"a"}, 1, func(int) []string { return []string{"1", "2"} }, Options{}); err == nil || err.Error() != "row 1 has 2 cells, where the header has 1" {
		t.Errorf("ragged row: %v", err)
	}
	r, w := io.Pipe()
	r.Close()
	if err := Table(w, []string{"a"}, 0, nil, Options{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("closed pipe: %v", err)
	}
}

func TestSafe(t *testing.T) {
	const text = "Zoë \"שלום\"\x9b\x00\u2066\n"
	if got, want := Safe(text), `Zoë "שלום"\x9b\x00\u2066\n`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if got, want := SafeLines("a\r\nb"), "a\\r\nb"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzTextStaysText(f *testing.F) {
	f.Add("a\"\\\n\r\x1b\x7f\u0085\u2028\u202e😀")
	f.Add("\x9b")
	f.Fuzz(func(t *testing.T, cell string) {
		asJSON := write(t, []string{cell}, [][]string{{cell}}, Options{JSON: true})
		asCSV := write(t, []string{cell}, [][]string{{cell}}, Options{Raw: true, Terminal: true})
		if all := strings.ReplaceAll(asJSON+asCSV, "\n", ""); !utf8.ValidString(all) || strings.ContainsFunc(all, isControl) {
			t.Errorf("unsafe output %q", all)
		}
		var back []map[string]string
		if err := json.Unmarshal([]byte(asJSON), &back); err != nil || utf8.ValidString(cell) && back[0][cell] != cell {
			t.Errorf("%q came back as %q, %v", cell, back, err)
		}
	})
}
