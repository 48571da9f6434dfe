package engine

import (
	"bytes"
	"fmt"
	"strings"
)

// addLate lists rows that came after the close, by their ids alone.
func (in *intake) addLate(b *batch) error {
	entries := make([]Entry, len(b.distinct))
	for place, encrypted := range b.distinct {
		entries[place] = Entry{ID: in.m.decodeRow(encrypted, true).ID, Rejected: reasonLate, digest: b.digests[place], origin: b.origin}
	}
	for _, place := range b.order {
		in.rows = append(in.rows, &entries[place])
	}
	return errLate
}

// add lists a batch's rows, each with its verdict.
func (in *intake) add(b *batch, sealed []*SealedRow) {
	packTexts(sealed)
	entries, reasons := make([]Entry, len(sealed)), map[string]string{}
	var kept []*Entry
	for _, place := range b.order {
		r := &entries[place]
		if r.origin != nil && sealed[place].Err == nil { // each copy of a sound row is judged for its id
			r = new(Entry)
		}
		if r.origin == nil {
			*r = Entry{ID: sealed[place].ID, Public: sealed[place].Public, digest: b.digests[place], origin: b.origin}
			in.admit(r, sealed[place])
			r.Rejected = intern(reasons, r.Rejected)
		}
		if in.rows = append(in.rows, r); r.Parts != nil {
			kept = append(kept, r)
		}
	}
	detach(kept)
}

// packTexts moves the rows' ids and public cells into one allocation. Rows are
// kept for good, and the collector would visit each text by itself every time.
func packTexts(rows []*SealedRow) {
	var texts []string
	for _, row := range rows {
		texts = append(append(texts, row.ID), row.Public...)
	}
	joined, cells := strings.Join(texts, ""), make([]string, 0, len(texts)-len(rows))
	next := func(like string) (text string) {
		text, joined = joined[:len(like)], joined[len(like):]
		return text
	}
	for _, row := range rows {
		row.ID = next(row.ID)
		for _, cell := range row.Public {
			cells = append(cells, next(cell))
		}
		if row.Public != nil {
			row.Public = cells[len(cells)-len(row.Public) : len(cells) : len(cells)]
		}
	}
}

// intern returns the one copy of a text that many rows may share.
func intern(texts map[string]string, text string) string {
	if _, known := texts[text]; !known {
		texts[text] = text
	}
	return texts[text]
}

// admit counts a row if it is the first with a valid proof and its id.
func (in *intake) admit(r *Entry, sealed *SealedRow) {
	if sealed.Err != nil {
		r.Rejected = sealed.Err.Error()
		return
	}
	if in.m.manifest.Corrections {
		r.mark = markOf(sealed)
	}
	switch first := in.byID[r.ID]; {
	case r.mark != nil && in.barred[*r.mark] > 0:
		r.Rejected = reasonBarred
	case first != nil:
		r.Rejected = fmt.Sprintf(reasonRepeated+": %s posted a row with it first, at position %d", first.origin.submitter, first.origin.position)
		if first.origin.submitter != r.origin.submitter && first.digest != r.digest {
			in.losses = append(in.losses, loss{r.origin, first.origin.submitter})
		}
	case len(in.byID) == in.m.Capacity:
		r.Rejected = reasonFull
	default:
		in.byID[r.ID] = r
		if !in.m.skips(Mix) {
			r.Parts = sealed.Parts
		}
	}
}

// detach copies the parts of some rows out of their post, which can then be
// freed. The copies of each part share one allocation, so they leave no holes
// when they go.
func detach(rows []*Entry) {
	if len(rows) == 0 {
		return
	}
	for part := range rows[0].Parts {
		joined := bytes.Join(mapRows(len(rows), func(i int) []byte { return rows[i].Parts[part] }), nil)
		for _, r := range rows {
			size := len(r.Parts[part])
			r.Parts[part], joined = joined[:size:size], joined[size:]
		}
	}
}

// counted returns the rows that are not rejected.
func (in *intake) counted() []*Entry {
	rows := []*Entry{}
	for _, r := range in.rows {
		if r.Rejected == "" {
			rows = append(rows, r)
		}
	}
	return rows
}
