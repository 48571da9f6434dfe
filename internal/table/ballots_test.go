package table

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// lines joins a header and n rows, which row makes from their numbers.
func lines(header string, n int, row func(i int) string) string {
	text := header + "\n"
	for i := 1; i <= n; i++ {
		text += row(i) + "\n"
	}
	return text
}

var candidates = []string{"Ann", "Bob", "Cy"}

// named and marked are sound tables of n ballots. Ann has the odd ones in marked.
func named(n int) string {
	return lines("voter,ward,slip,choice", n, func(i int) string { return fmt.Sprintf("x%d,East,%d,%s", i, 500+i, candidates[i%3]) })
}

func marked(n int) string {
	return lines("voter,ward,Ann,Bob", n, func(i int) string { return fmt.Sprintf("x%d,East,%d,%d", i, i%2, 1-i%2) })
}

// anonymous is marked, with no ids.
func anonymous(n int) string {
	return lines("ward,Ann,Bob", n, func(i int) string { return fmt.Sprintf("East,%d,%d", i%2, 1-i%2) })
}

// ticked is marked, with a pair of words for 1 and 0.
func ticked(n int, yes, no string) string {
	return lines("ward,Ann,Bob", n, func(i int) string { return []string{"East," + no + "," + yes, "East," + yes + "," + no}[i%2] })
}

// insert puts a row on a line of text.
func insert(text string, line int, row string) string {
	all := strings.SplitAfter(text, "\n")
	return strings.Join(all[:line-1], "") + row + "\n" + strings.Join(all[line-1:], "")
}

const ranked = "voter,first,second,third\nx1,Ann,Bob,Cy\nx2,Bob\nx3,Cy,Ann\nx4,Ann\n"

func TestDoubtsAreRefusedByLineOrReadAsTheyAre(t *testing.T) {
	const summary, header, dashes, weight, cut, stray = "like a total", "second header", "rule of dashes", "number of ballots", "cut in two", "like other rows"
	for name, c := range map[string]struct {
		text string
		line int
		want string
	}{
		"header in another order":      {insert(named(6), 4, "voter,ward,choice,slip"), 4, header},
		"order and case":               {insert(named(6), 4, "CHOICE,Voter,Ward,Slip"), 4, header},
		"header with another name":     {insert(named(6), 4, "id,ward,slip,vote"), 4, header},
		"header with fewer columns":    {insert(named(6), 4, "voter,choice"), 4, header},
		"header otherwise punctuated":  {"Voter ID,First Choice\n1,Ann\n2,Bob\nvoter_id,first_choice\n3,Cy\n", 4, header},
		"header in another script":     {"имя,голос\nАня,да\nБоря,нет\nГОЛОС,ИМЯ\nда,Вера\n", 4, header},
		"header of one column":         {"vote\nAnn\nBob\nVote\nCy\n", 4, header},
		"a ballot like the header":     {"Ann,Bob\nAnn,\n,Bob\nAnn,Bob\n", 4, header},
		"total, labelled":              {marked(7) + "All wards,,4,3\n", 9, summary},
		"total, in another language":   {marked(7) + "Yhteensä,East,4,3\n", 9, summary},
		"total, with no label":         {marked(7) + ",,4,3\n", 9, summary},
		"total, with an id":            {marked(7) + "x99,East,4,3\n", 9, summary},
		"total, labelled in the ward":  {marked(7) + "x99,Total,4,3\n", 9, summary},
		"total that is wrong":          {marked(7) + "Total,,9,1\n", 9, summary},
		"total with thousands":         {marked(2400) + "Overall,East,\"1,200\",\"1,200\"\n", 2402, summary},
		"total on top":                 {insert(marked(7), 2, "Whole county,,4,3"), 2, summary},
		"total, with no ids":           {anonymous(7) + "Everywhere,4,3\n", 9, summary},
		"total, with only numbers":     {"Ann,Bob\n1,0\n0,1\n1,0\n0,1\n1,0\n3,2\n", 7, summary},
		"total of scores":              {"id,Ann,Bob\n1,5,2\n2,3,4\n3,0,5\n4,4,1\nOverall,12,12\n", 6, summary},
		"subtotal":                     {insert(marked(9), 5, "Ward 1,,2,1"), 5, summary},
		"subtotal in a long table":     {insert(marked(3000), 1002, "East,East,500,500"), 1002, summary},
		"subtotal, with no ids":        {insert(anonymous(9), 5, "East subtotal,2,1"), 5, summary},
		"subtotal of names":            {insert(named(9), 5, "Subtotal East,,,3"), 5, summary},
		"rows summed elsewhere":        {insert(marked(9), 5, "REDACTED,East,6,0"), 5, summary},
		"a count of rows":              {named(5) + "(5 rows)\n", 7, summary},
		"a count under any label":      {named(5) + "Returned,5,,\n", 7, summary},
		"a count in one column":        {"vote\nAnn\nBob\nAnn\nTotal: 3\n", 5, summary},
		"a footer":                     {named(5) + "End of report\n", 7, summary},
		"a party whose score adds up":  {"party,score\nGreen,1\nBlue,2\nTotal Reform,3\n", 4, summary},
		"dashes":                       {insert(named(4), 2, "-----,----,----,------"), 2, dashes},
		"short dashes for an id":       {insert(named(4), 4, "-,-,-,-"), 4, dashes},
		"equals signs at the end":      {anonymous(4) + "==========\n", 6, dashes},
		"a box's line in one column":   {"vote\n────\nAnn\nBob\n", 2, dashes},
		"a count column":               {"Ballots Count,first\n14,Ann\n3,Bob\n", 1, weight},
		"a weight column":              {"first,second,weight\nAnn,Bob,1\nAnn,Bob,2.5\n", 1, weight},
		"a weight on some scores":      {"Ann,Bob\n1,2\n10:5,10\n3,3\n", 3, weight},
		"a weight on every ranking":    {"first,second\n12: Ann,Bob\n7: Bob,Ann\n", 2, weight},
		"a weight on a whole ranking":  {"ranking\n12*Ann>Bob\n7*Bob>Ann\n", 2, weight},
		"a weight after a ranking":     {"ranking\nAnn>Bob\nBob > Ann * 12\n", 3, weight},
		"an end mark":                  {named(6) + "EOF,,,\n", 8, summary},
		"a comma in a short row":       {ranked + "x5,Lee, Dee,Ann\n", 6, cut},
		"a comma in the last cell":     {ranked + "x5,Lee, Dee\n", 6, cut},
		"a suffix in a full table":     {"id,a,b\n1,Ann,Bob\n2,Lee, Jr.\n3,Cy,Bob\n", 3, cut},
		"another delimiter":            {named(4) + "x5;West;9;Ann\n", 6, "another delimiter"},
		"header in another language":   {insert(named(6), 4, "électeur,bureau,bulletin,choix"), 4, header},
		"a subtotal of two":            {insert(marked(6), 4, "Box A,,1,1"), 4, summary},
		"a sum with an id":             {insert(marked(6), 4, "x77,East,31,18"), 4, summary},
		"a result under the ballots":   {named(6) + "Ann,,,2\nBob,,,2\n", 8, summary},
		"a count, with no ids":         {"ward,vote\nEast,Ann\nEast,Bob\nWest,Ann\nWest,Cy\nAll wards,4\n", 6, summary},
		"total of crosses":             {ticked(7, "X", "") + "Result,4,3\n", 9, summary},
		"total of yes and no":          {ticked(700, "yes", "no") + "East,350,350\n", 702, summary},
		"subtotal of crosses":          {insert(ticked(9, "X", ""), 5, "East,2,1"), 5, summary},
		"total of crosses on top":      {insert(ticked(7, "X", ""), 2, "County,4,3"), 2, summary},
		"a result of three":            {named(6) + "Ann,2,,\nBob,2,,\nCy,2,,\nDee,0,,\n", 8, summary},
		"a result, with no ids":        {"ward,vote\nEast,Ann\nEast,Bob\nWest,Ann\nWest,Ann\nAnn,3\nBob,1\n", 6, summary},
		"shares":                       {marked(7) + "%,,57%,43%\n", 9, summary},
		"a comma after a number":       {ranked + "x5,List 3, Green\n", 6, cut},
		"a weight before a new name":   {"first,second\nAnn,Bob\nBob,Ann\n12:Cy,Ann\n", 4, weight},
		"an escaped apostrophe":        {named(2) + `x3,East,9,O\'Lee` + "\n", 4, "backslash"},
		"a comma quoted elsewhere":     {ranked + "x5,Lee,Dee\nx6,\"Lee,Dee\"\n", 6, cut},
		"a comma after a backslash":    {ranked + "x5,Lee\\,Dee\n", 6, cut},
		"a semicolon in a spare cell":  {"id;a;b;\n1;Ann;Bob;\n2;Lee; Dee;Bob\n3;Cy;Bob;\n", 3, cut},
		"stray quotes":                 {insert(named(4), 3, "y1,East,1,\"Ann\ny2,East,2,Bob\ny3,East,3,Cy\""), 3, stray},
		"stray quotes on two lines":    {insert(named(4), 3, "x8,\"East,1,Ann\nx9,East\",2,Bob"), 3, stray},
		"ditto marks":                  {"id,vote\r\n1,Ann\r\n2,\"\r\n3,\"\r\n4,Bob\r\n", 3, stray},
		"stray quotes in one column":   {"vote\nAnn\n\"Bob\nAnn\"\nBob\n", 3, stray},
		"stray quotes around them all": {"id,ward,vote\nann,East,\"yes\nbob,East,no\"\n", 2, stray},
		"backslashes":                  {named(2) + `x3,East,9,"Dee \"Red\" Lee"` + "\n", 4, "backslash"},
		"a backslash before a comma":   {ranked + `x5,"\"Red\",Lee"` + "\n", 6, "backslash"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := Read(strings.NewReader(c.text), "t", Options{HeaderRow: 1, HeaderRows: 1})
			for _, want := range []string{fmt.Sprintf("t: line %d", c.line), c.want, "--as-is"} {
				wantError(t, err, want)
			}
			tab := read(t, c.text, Options{HeaderRow: 1, HeaderRows: 1, AsIs: true})
			wantNote(t, tab.Notes, c.want)
			if c.want != stray {
				equal(t, len(tab.Rows), strings.Count(c.text, "\n")-1)
			}
		})
	}
}

func TestSoundTablesThatLookDoubtful(t *testing.T) {
	for name, text := range map[string]string{
		"a party called Total":      insert(named(5), 3, "x8,East,9,Total") + "x9,,,Total Reform\n",
		"that party, with no ids":   "party,levy\nGreen,1\nTotal Reform,1\nBlue,0\nCount Olaf,1\n",
		"Total as a value":          "cover,vote\nTotal,Ann\nPartial,Bob\nPartial,Ann\nTotal,Bob\nNone,Ann\n",
		"points to share out":       "id,a,b,c\n1,0,0,0\n2,0,0,0\n3,50,50,0\n4,0,0,0\n5,0,0,0\n",
		"a dash for a vote":         named(4) + "x9,-,-,-\n",
		"a ranking with scores":     "ranking\nAnn:5>Bob:3\nBob:4>Ann:2\n>12:30\n",
		"dashes for all votes":      "mayor,clerk\n-,-\nAnn,-\n--,--\nBob,---\n---,---\n",
		"a dash in one column":      "vote\n-\nAnn\n--\n---\n",
		"an id that is a word":      insert(marked(6), 4, "provisional,,1,0") + "spare,East,,\n",
		"ids of two series":         marked(6) + "ABS-1,,1,0\n77,East,1,1\n",
		"an id and nothing else":    named(5) + "x6,,,\n",
		"scores that add up":        "id,Ann,Bob\n1,1,2\n2,2,1\n3,1,1\n4,4,4\n",
		"one full ranking":          "id,Ann,Bob,Cy\n1,1,0,0\n2,0,1,0\n3,0,0,1\n4,1,0,0\n5,1,2,3\n",
		"ranks among crosses":       ticked(9, "X", "") + "East,2,1\n",
		"ranks that add up":         "Ann,Bob\nX,\nX,\n,X\n2,1\nX,\n,X\nX,\n,X\n1,2\nX,\n",
		"scores after a blank":      "party,score\nGreen,5\nGreen,2\nBlue,4\nRed,\nGreen,2\nBlue,1\n",
		"names for marks":           "id,Ann,Bob\n1,Ann,Bob\n2,Ann,\n3,Bob,Ann\n",
		"names for marks, all":      "id,Ann,Bob\n1,Ann,Bob\n2,Ann,Bob\n",
		"ranks for names":           "id,1,2,3\n7,1,2,3\n8,3,1,2\n",
		"a count that numbers rows": "count,vote\n1,Ann\n2,Bob\n3,Ann\n4,Ann\n",
		"weights that are all 1":    "vote,weight\nAnn,1\nBob,1\n",
		"a county":                  "county,vote\n12,Ann\n7,Bob\n",
		"times":                     "when,Ann,Bob\n9:05,1,0\n12:30,0,1\n12:31:07,0,1\n",
		"ids with a colon":          "id,Ann,Bob\n1:1,1,0\n1:2,0,1\n",
		"numbered answers":          "q1,q2\n1: Agree,2: Disagree\n2: Disagree,1: Agree\n",
		"numbered wards":            "ward,vote\n1: East,Ann\n2: West,Bob\n",
		"a remark of two lines":     "id,remark\n1,\"Dear all,\nthanks, and bye\"\n2,\"My order:\n1, Ann\n2, Bob\"\n3,none\n",
		"an address":                named(3) + "x4,\"1 High St, Flat 2\nTown, AB\",9,Ann\n",
		"a path":                    "id,file\n1,\"C:\\scans\\\"\n2,\"a \\\"\"b\\\"\"\"\n3,\\N\n",
		"a space in a full table":   named(3) + "x4,East,9, Dee\n",
		"names in brackets":         "[id],<vote>\n1,<none>\n2,{Ann}\n",
		"a heading in brackets":     "<vote>\n<none>\nAnn\n",
	} {
		t.Run(name, func(t *testing.T) {
			tab := read(t, text, Options{HeaderRow: 1, HeaderRows: 1})
			wantNote(t, tab.Notes, "")
			equal(t, tab.Rows[len(tab.Rows)-1].Line, strings.Count(text, "\n")-strings.Count(strings.Join(tab.Rows[len(tab.Rows)-1].Cells, ""), "\n"))
		})
	}
	for _, row := range []string{`x5,"Lee, Dee",Ann`, `x5,Ann," Dee"`, "x5,Ann, Bob"} {
		equal(t, len(read(t, ranked+row, Options{}).Rows), 5)
	}
}

func TestRowsThatAreSkippedOrNoted(t *testing.T) {
	var skip Options
	must(t, skip.SkipLines.Set("2,5-6"))
	wantError(t, new(Lines).Set("3-2"), `"3-2" is no line`)
	const two = "voter|ward|Ann|Bob¶x1|East|1|0¶x2|East|0|1"
	checkReads(t, map[string]readCase{
		"header in capitals":  {text: insert(marked(2), 3, " VOTER,Ward,ann,bob,"), want: two, note: "skipped line 3, which repeats the header"},
		"lines to skip":       {text: insert(marked(2), 2, "---,---") + "Sum,,1,1\nPage 1,,,,,\n", opts: skip, want: two, note: "skipped line 2 (and 2 more rows), as --skip-lines says"},
		"a party at the end":  {text: "party,levy\nGreen,1\nBlue,0\nTotal Reform,1\n", want: "party|levy¶Green|1¶Blue|0¶Total Reform|1", note: "line 4 starts like a row of totals"},
		"weights with ids":    {text: "id,weight\n1,10\n2,5\n3,5\n", want: "id|weight¶1|10¶2|5¶3|5", note: "3 ballots would be mixed, not 20"},
		"perhaps a count":     {text: "vote,n\nAnn,4\nBob,2\n", want: "vote|n¶Ann|4¶Bob|2", note: `column "n" looks like a number of ballots`},
		"perhaps a cut cell":  {text: "id,a,b,\n1,Ann,Bob,\n2,Lee,Dee,Bob\n3,Cy,Bob,\n", want: "id|a|b|b #2¶1|Ann|Bob|¶2|Lee|Dee|Bob¶3|Cy|Bob|", note: `line 3 has "Lee,Dee", which is read as two cells`},
		"prose in a full row": {text: "id,a,b\n1,Ann,Bob\n2,Lee, Dee\n", want: "id|a|b¶1|Ann|Bob¶2|Lee| Dee", note: `line 3 has "Lee, Dee"`},
	})
}

// Small tables of numbers are where a ballot is likeliest to look like a sum.
func TestRandomSoundTablesAreRead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const tables = 3000
	refused := 0
	for range tables {
		first, width, top, blanks := random.IntN(3), 1+random.IntN(5), []int{1, 3, 5, 10, 100}[random.IntN(5)], random.IntN(3)
		text := lines("who"+strings.Repeat(",mark", width), 2+random.IntN(30), func(i int) string {
			row := []string{fmt.Sprint(i), candidates[random.IntN(3)], fmt.Sprint(random.IntN(top + 1))}[first]
			for range width {
				if row += ","; random.IntN(6) >= blanks {
					row += fmt.Sprint(random.IntN(top + 1))
				}
			}
			return row
		})
		if _, err := Read(strings.NewReader(text), "t", Options{HeaderRow: 1, HeaderRows: 1}); err != nil {
			refused++
		}
	}
	if t.Logf("%d of %d are refused", refused, tables); refused > tables/1000 {
		t.Error("that is more than one in a thousand")
	}
}

func TestOtherFormatsAreRefusedByName(t *testing.T) {
	for text, format := range map[string]string{
		"<?xml version=\"1.0\"?>\n<a/>\n":                       "XML",
		"\n<Cvr>\n  <Vote>Ann</Vote>\n</Cvr>\n":                 "XML",
		"<b id='1' vote='Ann'/>\n<b id='2' vote='Bob'/>\n":      "XML",
		encode(utf16LE, bom+"<vote>Ann</vote>\r\n"):             "XML",
		"<!DOCTYPE html>\n<table><tr><td>Ann":                   "HTML",
		"{\r\n  \"Sessions\": [\r\n":                            "JSON",
		`[["id","vote"],[1,"Ann"]]`:                             "JSON",
		gzipped(`["Ann","Bob"]`):                                "JSON",
		"{\"vote\":\"Ann\"}\n{\"vote\":\"Bob\"}\n":              "JSON lines",
		"{\\rtf1\\ansi\nid,vote\\par\n}\n":                      "RTF",
		"[1,2]\n[2,1]\n":                                        "JSON lines",
		"2 1\n5 1 2 0\n0\n\"Ann\"\n\"Bob\"\n\"Chair\"\n":        "BLT",
		"# club\r\n3 1\r\n-2\r\n(a) 1 1=3 0 # first\r\n0\r\n":   "BLT",
		"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n1 0 obj\n<< >>\nendobj\n": "PDF",
	} {
		_, err := Read(strings.NewReader(text), "t", Options{})
		wantError(t, err, "line 1: the file seems to be "+format+", which")
	}
	tab := read(t, "<a>\n</a>\n", Options{AsIs: true})
	equal(t, show(tab), "<a>¶</a>")
	wantNote(t, tab.Notes, "seems to be XML")
}
