package table

import (
	"strings"
	"testing"
)

func TestSelect(t *testing.T) {
	tab := read(t, "Id,Café,\"a,b\",2,6-7,Straße\nx,x,x,x,x,x\n", Options{})
	for cols, want := range map[string][]int{
		"": nil, " ID ": {0}, "cafe\u0301,STRASSE": {1, 5}, "a,b": {2}, `id, "a,b"`: {0, 2},
		"3": {2}, "2": {3}, "2-2": {1}, "6-7": {4}, "6,1-3": {5, 0, 1, 2},
	} {
		got, err := tab.Select(cols)
		equal(t, err, nil)
		equal(t, got, want)
	}
	for cols, want := range map[string]string{
		"vo\x1bte": `no column "vo\x1bte"; the columns are "Id", "Café", "a,b"`, "id,": `no column ""`,
		"0": "run from 1 up to 6", "3-2": `range "3-2"`, "1-99999999999999999999": "up to 6", `"id`: "never closed",
	} {
		_, err := tab.Select(cols)
		wantError(t, err, want)
	}
	_, err := read(t, strings.Repeat("c,", 99)+"c\n", Options{}).Select("d")
	wantError(t, err, `"c #24" and 76 more`)
}

func TestSelectByLastLevel(t *testing.T) {
	tab := read(t, "A,,B,,C\nid,yes,Ann,yes,yes\n", Options{HeaderRows: 2})
	got, err := tab.Select("id,ann,b / yes")
	equal(t, err, nil)
	equal(t, got, []int{0, 2, 3})
	_, err = tab.Select("yes")
	wantError(t, err, `no column "yes"`)
}

func TestChoose(t *testing.T) {
	tab := read(t, clean, Options{})
	for flags, want := range map[[3]string]Layout{
		{}:                  {Record: []string{"id", "booth", "vote"}},
		{"ID", "2", ""}:     {"id", []string{"booth"}, []string{"vote"}},
		{"1", "", "vote,1"}: {"id", nil, []string{"vote", "id"}},
	} {
		got, err := tab.Choose(flags[0], flags[1], flags[2])
		equal(t, err, nil)
		equal(t, got, want)
	}
	for flags, want := range map[[3]string]string{
		{"1,id"}:           `--id: column "id" is listed twice`,
		{"", "ward"}:       `--public: t: no column "ward"`,
		{"", "", "vote,3"}: `--record: column "vote" is listed twice`,
		{"id", "2-3"}:      "no column is left for the record",
	} {
		_, err := tab.Choose(flags[0], flags[1], flags[2])
		wantError(t, err, want)
	}
}

func TestApplyToAnotherStation(t *testing.T) {
	layout, err := read(t, "id,booth,Mayor,Council,\n1,N,a,b,c\n", Options{}).Choose("id", "booth", "")
	equal(t, err, nil)
	got, err := read(t, "council;;BOOTH;Mayor; Id\nb;c;S;a;7\n;;S;;8\n", Options{}).Apply(layout)
	equal(t, err, nil)
	equal(t, got, []Entry{{2, "7", []string{"S"}, []string{"a", "b", "c"}}, {3, "8", []string{"S"}, []string{"", "", ""}}})

	got, err = read(t, "id,booth,Mayor,Council,\n9,E,a,b,\n", Options{}).Apply(layout)
	equal(t, err, nil)
	equal(t, got, []Entry{{2, "9", []string{"E"}, []string{"a", "b", ""}}})

	_, err = read(t, clean, Options{}).Apply(layout)
	wantError(t, err, `no column "Mayor", "Council", "Council #2"; the columns are "id", "booth", "vote"`)
}

func TestBadIDs(t *testing.T) {
	tab := read(t, "id,v\n7,a\n ,b\n8,c\n7 ,d\n8,e\n7,f\n,g\n9\x1b,h\n", Options{})
	entries, err := tab.Apply(Layout{ID: "id", Record: []string{"v"}})
	equal(t, entries, nil)
	wantError(t, err, `t: line 3 (and 1 more row) has a blank id in column "id"`)
	wantError(t, err, `t: id "7" is on line 2 and again on line 5 (and 2 more repeats)`)
	wantError(t, err, "t: line 9 has a control character in its id")
}

func TestWarnings(t *testing.T) {
	tab := read(t, "id,booth,style,vote,time\n1,N,N,a,9\n2,,,b,9\n3,,,a,9\n4,n,n,b,9\n5,N,N,a,9\n", Options{})
	layout := Layout{"id", []string{"booth"}, []string{"style", "vote"}}
	equal(t, tab.Warnings(layout), []string{
		`t: public column "booth" is blank in 2 rows; blank values form a group of their own`,
		`t: public column "booth" has both "N" and "n", which form different groups`,
		`t: left out, as neither id, public nor record: "time"`,
	})
	privacy := tab.PrivacyWarnings(layout, 2)
	equal(t, len(privacy), 2)
	wantNote(t, privacy, `record column "style" repeats the public column "booth"`)
	wantNote(t, privacy, `has 1 group smaller than min_crowd = 2; the smallest is "n", with 1 row`)

	tab, layout = read(t, clean, Options{}), Layout{"id", []string{"booth"}, []string{"vote"}}
	wantNote(t, append(tab.Warnings(layout), tab.PrivacyWarnings(layout, 1)...), "")
	wantNote(t, tab.PrivacyWarnings(Layout{ID: "id", Record: []string{"id"}}, 1), "repeats the id column")
}
