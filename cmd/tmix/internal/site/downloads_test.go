package site

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
)

// A stalled visitor takes no byte until it is released.
type stalled struct {
	*httptest.ResponseRecorder
	begun   func()
	release chan struct{}
}

func (s stalled) Write(data []byte) (int, error) {
	s.begun()
	<-s.release
	return s.ResponseRecorder.Write(data)
}

func TestSlowDownloadsHoldUpNothing(t *testing.T) {
	e := newElection(t)
	rows := mixtest.Ballots(12)
	for i := range rows {
		rows[i].ID += strings.Repeat("x", 1000) // so that the list stalls part way
	}
	e.Submit(rows[:10])
	e.readOn()
	before := e.get("/inputs.csv", http.StatusOK)

	var begun, ended sync.WaitGroup
	release := make(chan struct{})
	stall := func(path string) *httptest.ResponseRecorder {
		begun.Add(1)
		w := stalled{httptest.NewRecorder(), sync.OnceFunc(begun.Done), release}
		ended.Go(func() { e.site.ServeHTTP(w, httptest.NewRequest(http.MethodGet, path, nil)) })
		return w.ResponseRecorder
	}
	for range mostDownloads {
		stall("/board.log")
	}
	inputs := stall("/inputs.csv")
	begun.Wait()

	e.Submit(rows[10:])
	e.readOn()
	e.wantPage("/", `data-label="accepted">12<`)
	e.wantPage("/status.json", `"accepted_rows":12`)
	e.get("/board.log", http.StatusServiceUnavailable)

	close(release)
	ended.Wait()
	if got := inputs.Body.String(); got != before {
		t.Errorf("a list that began before the new rows has %d lines, want 11", strings.Count(got, "\n"))
	}
	e.get("/board.log", http.StatusOK)
}

func TestBrokenArchiveIsNoDownload(t *testing.T) {
	e := newElection(t)
	e.site.options.Archive = func() (io.ReadCloser, int64, error) {
		return io.NopCloser(io.MultiReader(strings.NewReader(strings.Repeat("x", 1<<16)), iotest.ErrReader(errors.New("bad disk")))), 1 << 20, nil
	}
	response := testkit.Must(http.Get(e.url + "/board.log"))
	defer response.Body.Close()
	if _, err := io.ReadAll(response.Body); err == nil {
		t.Error("a part of the archive passed for the whole")
	}

	e = newElection(t)
	e.site.options.Archive = func() (io.ReadCloser, int64, error) { return nil, 0, errors.New("open /private/folder") }
	if body := e.get("/board.log", http.StatusInternalServerError); strings.Contains(body, "private") {
		t.Errorf("the visitor is told %q", body)
	}
}
