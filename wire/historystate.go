package wire

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
)

// savedHistory is the form in which a [History] rests.
type savedHistory struct {
	_          struct{} `cbor:",toarray"`
	Running    Hash
	Finished   []Hash
	Unfinished []savedAssembly
	Skipped    int
}

type savedAssembly struct {
	_           struct{} `cbor:",toarray"`
	ID, Basis   Hash
	Slot        Slot
	Size        int
	Missing     int
	Awaited     Hash
	Kept        bool
	Began, Body []byte
}

const formatHistory format = "history"

// Save returns all that the history holds, with the bodies of unfinished posts.
func (h *History) Save() []byte {
	saved := savedHistory{Running: h.running, Finished: slices.Collect(maps.Keys(h.finished)), Skipped: h.skipped}
	for _, a := range h.unfinished {
		p := a.post
		saved.Unfinished = append(saved.Unfinished, savedAssembly{
			ID: p.ID, Basis: p.Basis, Slot: p.Slot, Size: p.Size, Missing: a.missing, Awaited: a.awaited, Kept: p.Body != nil, Began: a.began, Body: p.Body,
		})
	}
	return formatHistory.encode(h.manifest.id[:], must(Marshal(saved)))
}

// Load makes an empty history go on from one that was saved. It checks no
// signature, so the bytes must come from where only the caller writes.
func (h *History) Load(data []byte) error {
	fields, err := formatHistory.decode(data, len(Hash{}), anySize)
	if err != nil {
		return err
	}
	if !bytes.Equal(fields[0], h.manifest.id[:]) || len(h.finished)+len(h.unfinished) > 0 {
		return fmt.Errorf("only an empty history of mixnet %s can load this one", Hash(fields[0]).fingerprint())
	}
	var saved savedHistory
	if err := decoder.Unmarshal(fields[1], &saved); err != nil {
		return formatHistory.damaged(err)
	}
	h.running, h.skipped = saved.Running, saved.Skipped
	for _, id := range saved.Finished {
		h.finished[id] = true
	}
	for _, s := range saved.Unfinished {
		a := &assembly{post: &Post{ID: s.ID, Slot: s.Slot, Basis: s.Basis, Size: s.Size}, missing: s.Missing, awaited: s.Awaited, began: s.Began}
		if s.Kept {
			a.post.Body = append([]byte{}, s.Body...)
		}
		h.unfinished[s.ID] = a
		h.charge(a.post, +1)
	}
	return nil
}
