package table

import (
	"os"
	"path/filepath"
	"testing"
)

// Real cast vote records are not part of the repository.
func TestVendorExports(t *testing.T) {
	dir := filepath.Join("..", "..", "..", "shared", "data")
	if _, err := os.Stat(dir); err != nil {
		t.Skip("no folder of real exports beside the checkout")
	}
	for _, c := range []struct {
		file, id, public, record   string
		rows, groups, width, line  int
		firstID, firstRecord, note string
	}{
		{"cambridge_2019_council.csv", "ballot_ID", "WardPrecinct", "6-20", 21046, 34, 15, 2, "000201-00-00040000023812, 1", "rank1", ""},
		{"bay_fl_2012_clearballot.csv", "BallotID", "PrecinctID", "6-25", 3562, 2, 20, 2, "AB-001+10003", "Choice_1_1", ""},
		{"rhode_island_2018_ess.csv", "Cast Vote Record", "Precinct", "4-635", 534, 3, 632, 2, "6392", "Senator in Congress", "(and 195 more columns)"},
		{
			"arapahoe_dominion_format_sample.csv", "CvrNumber", "PrecinctPortion", "9-210", 165, 62, 202, 5, "1",
			"Presidential Electors (Vote For=1) / Hillary Clinton / Tim Kaine / DEM", "read lines 2-4 as one header",
		},
	} {
		t.Run(c.file, func(t *testing.T) {
			tab, err := ReadFile(filepath.Join(dir, c.file), nil, Options{})
			must(t, err)
			wantNote(t, tab.Notes, c.note)
			layout, err := tab.Choose(c.id, c.public, c.record)
			must(t, err)
			entries, err := tab.Apply(layout)
			must(t, err)
			groups := map[string]bool{}
			for _, e := range entries {
				groups[e.Public[0]] = true
			}
			equal(t, []int{len(entries), len(groups), len(layout.Record), entries[0].Line}, []int{c.rows, c.groups, c.width, c.line})
			equal(t, []string{layout.ID, entries[0].ID, layout.Record[0]}, []string{c.id, c.firstID, c.firstRecord})
			equal(t, layout.Record[c.width-1], tab.Columns[len(tab.Columns)-1])
		})
	}
}
