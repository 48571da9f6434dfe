package site

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/tracemix/tmix/cmd/tmix/internal/page"
)

const htmlType = "text/html; charset=utf-8"

func (s *Site) route() {
	s.routes = http.NewServeMux()
	for path, handler := range map[string]http.HandlerFunc{
		"/{$}":         s.front,
		"/now":         s.ticker,
		"/receipt":     s.receipt,
		"/status.json": s.listings.limit(s.status),
		"/inputs.csv":  s.listings.limit(s.inputs),
		"/outputs.csv": s.listings.limit(s.outputs),
		"/mixnet.tmix": s.listings.limit(s.manifest),
		"/board.log":   s.archives.limit(s.archive),
	} {
		s.routes.Handle("GET "+path, handler)
	}
}

func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	header := w.Header()
	header.Set("Content-Security-Policy", page.SitePolicy)
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Referrer-Policy", "no-referrer")
	header.Set("Cache-Control", "no-cache")
	s.routes.ServeHTTP(w, r)
}

func (s *Site) front(w http.ResponseWriter, r *http.Request) {
	visit := s.visit()
	if updates := page.Updates(r.URL.Query().Get("updates")); updates == page.Reload || updates == page.Off {
		visit.Updates = updates
	}
	s.latest.Load().front(visit).serve(w, r, htmlType)
}

func (s *Site) ticker(w http.ResponseWriter, r *http.Request) {
	visit := s.visit()
	visit.Shown, _ = strconv.Atoi(r.URL.Query().Get("shown")) // with none, it offers the front page
	makeDocument(func(w io.Writer) error { return s.latest.Load().view.WriteTicker(w, visit) }).serve(w, r, htmlType)
}

func (s *Site) status(w http.ResponseWriter, r *http.Request) {
	s.latest.Load().status().serve(w, r, "application/json")
}

// A document is a response that is made whole before it is sent.
type document struct {
	body []byte
	tag  string
	err  error
}

func makeDocument(write func(io.Writer) error) *document {
	var body bytes.Buffer
	err := write(&body)
	hash := sha256.Sum256(body.Bytes())
	return &document{body.Bytes(), fmt.Sprintf(`"%x"`, hash[:16]), err}
}

// serve answers "not modified" to a page that polls, while nothing changes.
func (d *document) serve(w http.ResponseWriter, r *http.Request, contentType string) {
	if d.err != nil {
		http.Error(w, "This site cannot make that page: "+d.err.Error(), http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("ETag", d.tag)
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(d.body))
}
