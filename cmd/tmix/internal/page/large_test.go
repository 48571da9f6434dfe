package page

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
)

// largeFacts has 100,000 rows of 600 columns, 16 servers, 200 submitters, and
// thousands of everything else.
func largeFacts() *Facts {
	const rows, columns, booths = 100_000, 600, 400
	names, kinds := make([]string, columns), make([][]string, 97)
	for c := range names {
		names[c] = fmt.Sprintf("Contest %d", c+1)
	}
	for k := range kinds {
		for c := range names {
			kinds[k] = append(kinds[k], fmt.Sprint("Choice ", 1+k*k%(3+c)))
		}
	}
	records, boothOf := make([][]string, rows), make([]uint16, rows)
	for row, booth, left := 0, -1, 0; row < rows; row, left = row+1, left-1 {
		if left == 0 && booth < booths-1 {
			booth++
			left = 40 + booth
		}
		records[row], boothOf[row] = kinds[row%len(kinds)], uint16(booth)
	}
	f := mixedFacts(newManifest(16, 200, names...), records)

	var asked []int
	var classes []string
	for booth := range booths {
		asked, classes = append(asked, booth*11), append(classes, fmt.Sprint("booth = ", booth))
	}
	request := protocols.Request{Proof: protocols.ByLabel, Query: policy.Query{Kind: policy.TraceOut, Asked: asked, Classes: boothOf}}
	for i := range 200 {
		var answer *protocols.Answer
		if i >= 190 {
			answer = &protocols.Answer{}
			for _, row := range asked {
				answer.Classes = append(answer.Classes, row*row%booths)
			}
		}
		f.ask(request, classes, answer)
	}
	f.Spent = f.Spent[:2] // the rest repeat them

	long := strings.Repeat("long ", 2000)
	for i := range 5000 {
		f.Rejected = append(f.Rejected, protocols.Submitted{ID: fmt.Sprint("x", i), Submitter: "station-7", Position: 23, Rejected: fmt.Sprint("reason ", i%50)})
	}
	f.Rejected[1].ID, f.Rejected[1].Rejected = long, long
	for i := range 2000 {
		f.blame(protocols.Fault{Author: fmt.Sprint("station-", 101+i%100), Instance: protocols.Mix, Step: "shuffle", Check: "wrong role"})
	}
	f.blame(protocols.Fault{Author: "server-16", Instance: protocols.Preparation, Step: "mask", Check: "the last, and the only fatal one", Fatal: true})
	return f
}

func TestLargeRunMakesASmallPage(t *testing.T) {
	f := largeFacts()
	page := show(t, f)
	var front strings.Builder
	if err := f.View().WriteFront(&front, Visit{Link: Lost}); err != nil || max(len(page), front.Len()) > 200_000 {
		t.Errorf("the audit page has %d bytes, and the site's %d: %v", len(page), front.Len(), err)
	}
	wantAll(t, page, "100,000", "190 more parties", "592 later columns", "4,975 more rows", "170 more queries", "1,976 more faults",
		"Left out: this answer", "server-16, station-101, ", "the last, and the only fatal one")

	posts, lanes := 0, f.timeline().Lanes
	for _, l := range lanes {
		posts += l.Posts
	}
	if posts != f.Posts {
		t.Errorf("the lanes hold %d posts of %d", posts, f.Posts)
	}
	for _, name := range []string{"server-16", "court"} {
		if !slices.ContainsFunc(lanes, func(l *lane) bool { return l.Name == name }) {
			t.Errorf("%s has no lane", name)
		}
	}
}

func TestBarsKeepEveryRowAndTheLeastCrowd(t *testing.T) {
	rowsByCrowd := map[int]int{}
	for crowd := 7; crowd <= 107; crowd++ {
		rowsByCrowd[crowd] = 2
	}
	want := []crowdBar{{"2 inputs", "7", 7}, {"40 inputs", "8–27", 8}, {"40 inputs", "28–47", 28}, {"40 inputs", "48–67", 48}, {"40 inputs", "68–87", 68}, {"40 inputs", "88–107", 88}}
	if got := bars(rowsByCrowd, "input", func(crowd int) percent { return percent(crowd) }); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func BenchmarkLargePage(b *testing.B) {
	f := largeFacts()
	for b.Loop() {
		f.memo = memo{}
		if err := f.View().WriteAudit(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
