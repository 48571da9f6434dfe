package site

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"

	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
)

const million = 1_000_000

// millionSite takes a real election of six rows, and puts a million made-up
// rows in their place, since no test can wait for the proofs of so many.
func millionSite(t testing.TB) (*Site, []protocols.Submitted) {
	net := mixtest.New(t).Mix(ballots())
	m := net.Audit()
	audit := view.NewAudit(m)
	facts := page.Gather(m, audit, nil)

	var booths, votes [][]string
	for i := range 30 {
		booths, votes = append(booths, []string{fmt.Sprint("Booth ", i)}), append(votes, []string{fmt.Sprint("Candidate ", i)})
	}
	facts.Rows, facts.Outputs = make([]protocols.Submitted, million+million/100), make([]protocols.Output, million)
	for i := range facts.Rows {
		id := strconv.Itoa(i)
		facts.Rows[i] = protocols.Submitted{ID: id, Public: booths[i%30], Receipt: protocols.Receipt([]byte(id)), Submitter: "north", Position: 3}
		if i < million {
			facts.Outputs[i].Record = votes[i%30]
		} else {
			facts.Rows[i].Rejected = "repeated id " + id
		}
	}
	facts.Inputs, facts.Rejected, facts.Accepted, facts.Submitters[0].Rows = facts.Rows[:million], facts.Rows[million:], million, len(facts.Rows)
	// As if they had come ten to a post.
	for facts.Posts < million/10 {
		facts.Posts++
		facts.Timeline = append(facts.Timeline, protocols.Event{Position: facts.Posts, Author: "north", Instance: protocols.Intake, Step: "rows", Outcome: "accepted"})
	}

	site := testkit.Must(New(net.Manifest, Options{Link: func() page.Link { return page.Following }}))
	site.current.Store(true)
	site.latest.Store(takeSnapshot(facts, audit, view.NewReceipts(m, facts.Rows, nil)))
	return site, facts.Rows
}

func TestFrontPageOfAMillionRows(t *testing.T) {
	if testing.Short() {
		t.Skip("a million rows take seconds")
	}
	site, _ := millionSite(t)
	recorder := httptest.NewRecorder()
	site.ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, "/", nil))
	body := recorder.Body.String()
	t.Logf("the front page has %d bytes", len(body))
	if len(body) >= 200_000 {
		t.Errorf("the front page has %d bytes", len(body))
	}
	for _, want := range []string{"The 1,000,000 outputs", "Candidate 29", "Booth 29", "33,334", "9,975 more rows"} {
		if !strings.Contains(body, want) {
			t.Errorf("the front page lacks %q", want)
		}
	}
}

// BenchmarkReceiptLookUps goes through HTTP on loopback, to the whole page.
func BenchmarkReceiptLookUps(b *testing.B) {
	site, rows := millionSite(b)
	server := httptest.NewServer(site)
	defer server.Close()
	for _, c := range []struct {
		name, want string
		code       func(i int) string
	}{
		{"counted", "<h1>Counted", func(i int) string { return rows[i].Receipt }},
		{"mistyped", "Did you mean", func(i int) string { return "U" + rows[i].Receipt[1:] }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				response := testkit.Must(http.Get(server.URL + lookUp(c.code(i*7919%million))))
				body := testkit.Must(io.ReadAll(response.Body))
				if response.Body.Close(); !strings.Contains(string(body), c.want) {
					b.Fatalf("the page lacks %q", c.want)
				}
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "look-ups/s")
		})
	}
}
