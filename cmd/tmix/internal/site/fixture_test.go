package site

import (
	"bytes"
	"html"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

const title = "Hill & River <council> 2031"

// An election is a mixnet in memory, and a site that reads on when it is told to.
type election struct {
	*mixtest.Net
	site     *Site
	url      string
	follower *agent.Follower
	link     atomic.Value // a page.Link
}

func newElection(t *testing.T, edits ...func(*wire.Terms)) *election {
	return watch(t, mixtest.New(t, append(edits, func(terms *wire.Terms) { terms.Title = title })...))
}

func watch(t *testing.T, net *mixtest.Net) *election {
	e := &election{Net: net}
	e.link.Store(page.Following)
	e.site = testkit.Must(New(e.Manifest, Options{
		Link: func() page.Link { return e.link.Load().(page.Link) },
		Archive: func() (io.ReadCloser, int64, error) {
			var archive bytes.Buffer
			_, err := board.Export(t.Context(), &archive, e.Manifest, e.Board.Client())
			return io.NopCloser(&archive), int64(archive.Len()), err
		},
	}))
	e.follower = testkit.Must(agent.Follow(agent.Config{Manifest: e.Manifest, Observe: e.site.Observe}, e.Board.Client(), ""))
	server := httptest.NewServer(e.site)
	t.Cleanup(server.Close)
	e.url = server.URL
	return e
}

func (e *election) readOn() {
	e.T.Helper()
	mixtest.Check(e.T, e.follower.CatchUp(e.T.Context()))
	e.site.Rested(e.follower.Machine())
}

// ballots are v0 to v5, of booths 0 and 1 in turn. Four are for Amber.
func ballots() []protocols.Row {
	rows := mixtest.Ballots(6)
	for i, vote := range []string{"Amber", "Amber", "=Blue", "Amber", "=Blue", "Amber"} {
		rows[i].Record = []string{vote}
	}
	return rows
}

// receipt returns that of the last row with an id that the site has read.
func (e *election) receipt(id string) (code string) {
	for _, row := range e.follower.Machine().Submitted() {
		if row.ID == id {
			code = row.Receipt
		}
	}
	return code
}

func (e *election) trace(question querier.Question) {
	e.T.Helper()
	mixtest.Check(e.T, e.DoQuery("court", func(court *querier.Querier) error {
		_, _, err := court.Trace(e.T.Context(), question)
		return err
	}))
}

// get returns the body of a response, which must have that status.
func (e *election) get(path string, status int) string {
	e.T.Helper()
	response := testkit.Must(http.Get(e.url + path))
	defer response.Body.Close()
	body := string(testkit.Must(io.ReadAll(response.Body)))
	if response.StatusCode != status {
		e.T.Fatalf("%s: %s, want %d: %.300s", path, response.Status, status, body)
	}
	return body
}

// wantPage checks that a page says these things, and none that start with "!".
func (e *election) wantPage(path string, wanted ...string) {
	e.T.Helper()
	body := html.UnescapeString(e.get(path, http.StatusOK))
	for _, want := range wanted {
		if text, unwanted := strings.CutPrefix(want, "!"); strings.Contains(body, text) == unwanted {
			e.T.Errorf("%s: want %q", path, want)
		}
	}
}
