package table

import (
	"strings"
	"testing"
)

func ids(t *testing.T, tab *Table, l Layout) (ids []string) {
	t.Helper()
	entries, err := tab.Apply(l)
	must(t, err)
	for _, e := range entries {
		ids = append(ids, e.ID)
	}
	return ids
}

func TestAnIDOfSeveralColumns(t *testing.T) {
	tab := read(t, "box,\"no, in box\",vote\n1,11,Ann\n11,1,Bob\n\"1,1\",1,Ann\n1,\"1,1\",Cy\n,5,Ann\n", Options{})
	layout, err := tab.Choose("1-2", "", "")
	must(t, err)
	equal(t, layout, Layout{ID: `box,"no, in box"`, Record: []string{"vote"}})
	equal(t, ids(t, tab, layout), []string{"1,11", "11,1", `"1,1",1`, `1,"1,1"`, ",5"})
	equal(t, ids(t, read(t, "Vote;No, in box;BOX\nAnn;7 ;2\n", Options{}), layout), []string{"2,7"})

	_, err = read(t, "box;no, in box;vote\n1;2;Ann\n1 ;2;Bob\n;;Cy\n", Options{AsIs: true}).Apply(layout)
	wantError(t, err, `id "1,2" is on line 2 and again on line 3`)
	wantError(t, err, "line 4 has a blank id")
	_, err = read(t, "box,vote\n1,Ann\n", Options{}).Apply(layout)
	wantError(t, err, `no column "no, in box"`)
}

func TestAListOfIDsOfSeveralColumns(t *testing.T) {
	for _, text := range []string{"name;No;box\nAnn;11;1\nBob;1;11\n", "box,no\n1,11\n11,1\n", "The roll\nbox,no\n1,11\n11,1\n", "id,ward\n\"1,11\",East\n\"11,1\",East\n"} {
		list, err := ReadIDs("-", strings.NewReader(text), Options{IDColumn: "box,no"}, nil)
		must(t, err)
		equal(t, list.IDs, []string{"1,11", "11,1"})
	}
}

func TestAnIDColumnWithACommaInItsName(t *testing.T) {
	tab := read(t, "a,b,\"a,b\"\n1,2,x\n", Options{})
	equal(t, ids(t, tab, Layout{ID: "a,b"}), []string{"x"})
	_, err := tab.Choose("1,2", "", "")
	wantError(t, err, `since another is named "a,b"`)
}

func TestInvisibleCharactersHideNoRepeat(t *testing.T) {
	layout := Layout{ID: "id"}
	for rows, want := range map[string]string{
		"x1,a\nx2,b\nx1\u200b,c\n":     `line 4 repeats the id of line 2, but for an invisible character: "x1\u200b" and "x1"`,
		"x\u00ad1,a\nx2,b\nx1,c\n":     "line 4 repeats the id of line 2",
		"x1\u2060,a\n\ufeff x1,b\n":    "line 3 repeats the id of line 2",
		"x1,a\nx2,b\n\u200d\u200c,c\n": "line 4 has only invisible characters",
	} {
		_, err := read(t, "id,v\n"+rows, Options{}).Apply(layout)
		wantError(t, err, want)
		wantError(t, err, "--as-is")
		asIs := read(t, "id,v\n"+rows, Options{AsIs: true})
		equal(t, len(ids(t, asIs, layout)), len(asIs.Rows))
		wantNote(t, asIs.Warnings(layout), want)
	}
	equal(t, ids(t, read(t, "id,v\nx\u200c1,a\nx2,b\n", Options{}), layout), []string{"x\u200c1", "x2"})
}
