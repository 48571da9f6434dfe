// Package site is the public site: a read-only view of what a mirror has
// verified, for people and for programs.
//
// A [protocols.Machine] belongs to the loop that feeds it. That loop calls
// [Site.Observe] and [Site.Rested], which put up a snapshot that never changes.
// Requests read the latest snapshot and take no lock, so no visitor can hold
// the mirror up. [Listen] puts a site on the network.
//
// Nothing here logs a request, since its address may hold a receipt.
package site

import (
	"io"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

const (
	// A snapshot takes time in proportion to the rows. While posts keep coming,
	// the loop reads for so many times as long before it takes another.
	readingPerSnapshot = 9
	leastInterval      = 200 * time.Millisecond
)

// Options say where a site gets what no machine knows. Any goroutine may call
// the functions.
type Options struct {
	// Link says how the mirror stands with its board.
	Link func() page.Link
	// Archive opens the log, at least as far as the machine has read it.
	Archive func() (archive io.ReadCloser, size int64, err error)
	Demo    *Demo // nil for a real election
}

// Demo is what a demo adds to its site.
type Demo struct {
	Caption string
	Paper   *page.Paper // may be nil
}

// A Site is an [http.Handler].
type Site struct {
	options Options
	routes  *http.ServeMux
	latest  atomic.Pointer[snapshot]
	// current is set once a snapshot has held all that the board had.
	current, ended     atomic.Bool
	archives, listings slots

	// These belong to the loop.
	audit    view.Audit
	facts    *page.Facts
	receipts *view.Receipts
	due      time.Time
}

// New returns a site that shows an empty board.
func New(manifest *wire.Manifest, options Options) (*Site, error) {
	empty, err := protocols.NewMachine(manifest, protocols.Options{})
	if err != nil {
		return nil, err
	}
	s := &Site{options: options, archives: make(slots, mostDownloads), listings: make(slots, mostDownloads)}
	s.route()
	s.update(empty)
	return s, nil
}

// Observe is for [agent.Config.Observe]. It shows the progress of a long read.
func (s *Site) Observe(m *protocols.Machine, _ *protocols.Verdict) {
	if time.Now().After(s.due) {
		s.update(m)
	}
}

// Rested shows all that m has read. The loop calls it before it waits.
func (s *Site) Rested(m *protocols.Machine) {
	// Junk wakes the loop too, and changes nothing but a count.
	if _, head := m.Head(); head != s.facts.Head || time.Now().After(s.due) {
		s.update(m)
	}
	if s.options.Link() == page.Following {
		s.current.Store(true)
	}
}

// End says that the site shows the whole log, whatever becomes of the board.
func (s *Site) End() { s.ended.Store(true) }

func (s *Site) update(m *protocols.Machine) {
	start := time.Now()
	s.audit = view.NextAudit(m, s.audit)
	s.facts = page.Gather(m, s.audit, s.facts)
	if demo := s.options.Demo; demo != nil {
		s.facts.Caption, s.facts.Paper = demo.Caption, demo.Paper
	}
	s.receipts = view.NewReceipts(m, s.facts.Rows, s.receipts)
	s.latest.Store(takeSnapshot(s.facts, s.audit, s.receipts))
	s.due = time.Now().Add(max(readingPerSnapshot*time.Since(start), leastInterval))
}

// visit must be called before the snapshot is loaded: what it says is up to
// date is then no older than it says.
func (s *Site) visit() page.Visit {
	link := s.options.Link()
	if s.ended.Load() {
		link = page.Ended
	} else if link == page.Following && !s.current.Load() {
		link = page.CatchingUp
	}
	return page.Visit{Link: link, Demo: s.options.Demo != nil}
}
