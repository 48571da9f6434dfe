package site

import (
	"bytes"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

func TestSiteFollowsAnElection(t *testing.T) {
	e := newElection(t)
	e.wantPage("/", title, e.Manifest.Fingerprint(), "still catching up", "Waiting for ann and bob.", "only as honest as its host")

	e.Submit(ballots())
	e.readOn()
	e.wantPage("/", "!catching up", "Waiting for north.", `data-label="accepted">6<`, "not signed off", "!./outputs.csv")
	e.get("/outputs.csv", http.StatusNotFound)
	e.link.Store(page.Lost)
	e.wantPage("/", "This mirror has lost the board.")
	e.wantPage("/now", "This mirror has lost the board.")
	e.link.Store(page.Following)

	e.Close()
	e.Serve()
	e.readOn()
	e.wantPage("/", "<h2>Passed", "66.7%", "!lost the board", "every row has the whole crowd of 6")

	e.trace(querier.Question{Kind: policy.TraceOut, Ask: []querier.Selector{{Values: []string{"2", "5"}}}, By: []string{"booth"}, Proof: protocols.ByLabel})
	e.readOn()
	m := e.Audit()
	_, head := m.Head()
	e.wantPage("/", "court asked which booth outputs 2 and 5 came from.", "Outputs that were asked about", "tmix audit --from board.log --head "+head.String())

	var status bytes.Buffer
	mixtest.Check(t, view.WriteJSON(&status, view.NewAudit(m)))
	inputs := "id,booth\n"
	for _, row := range m.Submitted() {
		inputs += row.ID + "," + row.Public[0] + "\n"
	}
	for path, want := range map[string]string{"/status.json": status.String(), "/mixnet.tmix": string(e.Manifest.Encode()), "/inputs.csv": inputs} {
		if got := e.get(path, http.StatusOK); got != want {
			t.Errorf("%s: got %.200q, want %.200q", path, got, want)
		}
	}
	if got := e.get("/outputs.csv", http.StatusOK); strings.Count(got, ",Amber\n") != 4 || strings.Count(got, ",'=Blue\n") != 2 {
		t.Errorf("the outputs are %q", got)
	}
	archive := testkit.Must(board.OpenArchive(strings.NewReader(e.get("/board.log", http.StatusOK))))
	if !testkit.Must(agent.Audit(t.Context(), agent.Config{Manifest: archive.Manifest()}, archive)).Passed(head) {
		t.Error("the archive does not reach the head on the page")
	}

	t.Run("a dropped post accuses nobody", func(t *testing.T) {
		messages := e.Board.Messages()
		for _, dropped := range []int{0, 2, 4, 7, len(messages) - 4} {
			net := e.Copy(t)
			net.Show(slices.Delete(slices.Clone(messages), dropped, dropped+1))
			gapped := watch(t, net)
			gapped.readOn()
			gapped.wantPage("/", "A post is missing from this copy", "No fault is proved", "!at fault", "! lies", "!Waiting for", `!class="blamed"`)
			text := view.NewAudit(gapped.follower.Machine()).Text().String()
			if verdict, _, _ := strings.Cut(text, "\n"); !strings.Contains(verdict, "a post is missing") || regexp.MustCompile(`at fault| lies|waiting for`).MatchString(text) {
				t.Errorf("without message %d, the audit says:\n%s", dropped, text)
			}
			gapped.wantPage("/status.json", `"ok":false`, "either the board or ", `"or_board":true`)
		}
	})
}

func TestPagesAreLockedDown(t *testing.T) {
	e := newElection(t)
	outside := regexp.MustCompile(`<link|<img|style=|url\(|@import|(href|src|action)="[^#.]|<council>`)
	for _, path := range []string{"/", "/now", "/receipt", "/receipt?code=%22%3E%3Cimg", "/missing", "/status.json"} {
		recorder := httptest.NewRecorder()
		e.site.ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, path, nil))
		policy := recorder.Header().Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none';") || strings.Contains(policy, "unsafe") || recorder.Header().Get("Referrer-Policy") != "no-referrer" {
			t.Errorf("%s has the headers %v", path, recorder.Header())
		}
		if found := outside.FindString(recorder.Body.String()); found != "" {
			t.Errorf("%s has %q", path, found)
		}
	}
	e.get("/missing", http.StatusNotFound)
	response := testkit.Must(http.Post(e.url, "text/plain", nil))
	if response.Body.Close(); response.StatusCode != http.StatusMethodNotAllowed {
		t.Errorf("a POST gets %s", response.Status)
	}
}

func TestWaysToKeepUpToDate(t *testing.T) {
	e := newElection(t)
	e.wantPage("/", "<script>", "<noscript><iframe", "<form", `!http-equiv="refresh"`)
	e.wantPage("/?updates=reload", `http-equiv="refresh"`, "!<form", "!<script>")
	e.wantPage("/?updates=off", "<form", `!http-equiv="refresh"`, "!<script>", "!<iframe")

	poll := func(tag string) *http.Response {
		recorder, request := httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil)
		request.Header.Set("If-None-Match", tag)
		e.site.ServeHTTP(recorder, request)
		return recorder.Result()
	}
	tag := poll("").Header.Get("ETag")
	if got := poll(tag).StatusCode; got != http.StatusNotModified {
		t.Errorf("an unchanged page gets %d", got)
	}
	e.Serve()
	e.readOn()
	if got := poll(tag).StatusCode; got != http.StatusOK {
		t.Errorf("a changed page gets %d", got)
	}
}
