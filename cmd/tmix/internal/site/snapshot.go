package site

import (
	"io"
	"sync"

	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A snapshot is a machine at one post. Nothing in it changes, but that its
// documents are made when they are first asked for.
type snapshot struct {
	manifest *wire.Manifest
	view     *page.View
	rows     []protocols.Submitted
	outputs  []protocols.Output
	receipts *view.Receipts

	status func() *document
	fronts sync.Map // a page.Visit has a func() *document
}

func takeSnapshot(facts *page.Facts, audit view.Audit, receipts *view.Receipts) *snapshot {
	return &snapshot{
		manifest: facts.Manifest, view: facts.View(), rows: facts.Rows, outputs: facts.Outputs, receipts: receipts,
		status: once(func(w io.Writer) error { return view.WriteJSON(w, audit) }),
	}
}

func (s *snapshot) front(visit page.Visit) *document {
	made, _ := s.fronts.LoadOrStore(visit, once(func(w io.Writer) error { return s.view.WriteFront(w, visit) }))
	return made.(func() *document)()
}

func once(write func(io.Writer) error) func() *document {
	return sync.OnceValue(func() *document { return makeDocument(write) })
}
