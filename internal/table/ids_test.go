package table

import (
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/render"
)

func TestReadIDs(t *testing.T) {
	for text, want := range map[string][]string{
		"":                                 nil,
		"row,vote\n":                       nil,
		"ballot\n7\n":                      {"ballot", "7"},
		"id\nid\n":                         {"id"},
		" 3 \r\n\r\n5\r":                   {"3", "5"},
		"3,yes\n5,no\n":                    {"3", "5"},
		"Row;vote\n3;a,b\n":                {"3"},
		"id\tvote\nA, 1\tx\n":              {"A, 1"},
		"\"A, 1\"\n=\"007\"\n":             {"A, 1", "007"},
		"id\nA, 1\nB,2\nC,\n":              {"A, 1", "B,2", "C"},
		"'=a\n'b\n'-5\n":                   {"=a", "'b", "'-5"},
		encode(utf16LE, bom+"ID\r\né\r\n"): {"é"},
	} {
		list, err := ReadIDs("-", strings.NewReader(text), Options{}, nil)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		equal(t, list.IDs, want)
	}
	for text, want := range map[string]string{
		"A, 1\n":             `line 1: the id could be "A" or "A, 1"`,
		"id,vote\nA, 1,x\n":  "line 2 has more fields than the header",
		"id,vote\n1,a\n,b\n": "line 3 has nothing in its first column",
	} {
		_, err := ReadIDs("-", strings.NewReader(text), Options{}, nil)
		wantError(t, err, want)
	}
}

func TestAListBesideATableSharesOnlyItsEncoding(t *testing.T) {
	opts := Options{Encoding: "windows-1250", Delimiter: "p"}
	must(t, opts.SkipLines.Set("1"))
	for _, text := range []string{"\xc8apek\n", "Čapek\n"} {
		list, err := ReadIDs("-", strings.NewReader(text), opts.Beside(), nil)
		must(t, err)
		equal(t, list.IDs, []string{"Čapek"})
	}
	_, err := ReadIDs("-", strings.NewReader("<a>\n</a>\n"), opts.Beside(), nil)
	wantError(t, err, "that flag is for the other table")
}

func TestKnownIDsSettleCommas(t *testing.T) {
	known := func(id string) bool { return slices.Contains([]string{"A, 1", "B", "C", "C,1"}, id) }
	list, err := ReadIDs("-", strings.NewReader("A, 1\n\nB, yes\n"), Options{}, known)
	equal(t, err, nil)
	equal(t, list, &IDList{Name: "standard input", IDs: []string{"A, 1", "B"}, Lines: []int{1, 3}})
	_, err = ReadIDs("-", strings.NewReader("C,1\n"), Options{}, known)
	wantError(t, err, `could be "C" or "C,1"`)
}

// The apostrophe rule is stated on both sides; this holds the two together.
func FuzzOutputReadsBack(f *testing.F) {
	for _, id := range []string{"A, 1", "=1+1", "'=x", "''@x", "-5", "'-5", "-a", " +b ", `="1"`, "＝x", "a\r\nb", "a;b", "\t=", "id", "'", `"`} {
		f.Add(id)
	}
	f.Fuzz(func(t *testing.T, id string) {
		if isBlank(id) || strings.ContainsFunc(id, isUnprintable) || strings.ToValidUTF8(id, "") != id {
			return
		}
		for width := 1; width <= 2; width++ {
			var out strings.Builder
			row := func(int) []string { return []string{id, "a;b"}[:width] }
			equal(t, render.Table(&out, []string{"id", "answer"}[:width], 1, row, render.Options{}), nil)
			list, err := ReadIDs("-", strings.NewReader(out.String()), Options{}, nil)
			if err != nil {
				t.Fatal(err)
			}
			equal(t, list.IDs, []string{id})
		}
	})
}

func TestSplitList(t *testing.T) {
	for list, want := range map[string][]string{
		"": {""}, `V1,"V,2"`: {"V1", "V,2"}, `a, " b" ,`: {"a", " b", ""}, `"say ""no""",5"`: {`say "no"`, `5"`},
	} {
		got, err := SplitList(list)
		equal(t, err, nil)
		equal(t, got, want)
	}
	_, err := SplitList("a\nb")
	wantError(t, err, "a line break must be inside quotes")
}
