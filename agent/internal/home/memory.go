package home

import "github.com/tracemix/tmix/wire"

// A Mark is a place in a mixnet's history.
type Mark struct {
	Position int       `cbor:"1,keyasint"`
	Running  wire.Hash `cbor:"2,keyasint"`
}

// An Intent is a party's promise to itself to make just this post in a slot.
type Intent struct {
	Slot wire.Slot `cbor:"1,keyasint"`
	ID   wire.Hash `cbor:"2,keyasint"` // the post's
	Read Mark      `cbor:"3,keyasint"` // how far the party had read
	Note wire.Hash `cbor:"4,keyasint"` // for the caller's own use; stored in the clear
	// Adopted is set if the post was found on the board, and not made here.
	Adopted bool `cbor:"5,keyasint"`
}

// memory is what a journal's entries add up to.
type memory struct {
	intents  []Intent
	bySlot   map[wire.Slot]Intent
	verified map[wire.Hash]bool
	furthest Mark
}

func replay(entries []entry) *memory {
	m := &memory{bySlot: map[wire.Slot]Intent{}, verified: map[wire.Hash]bool{}}
	for _, e := range entries {
		m.apply(e)
	}
	return m
}

func (m *memory) apply(e entry) {
	m.reach(e.Read)
	if e.Intent != nil {
		m.reach(e.Intent.Read)
		m.intents = append(m.intents, *e.Intent)
		m.bySlot[e.Intent.Slot] = *e.Intent
	}
	for _, digest := range e.Verified {
		m.verified[digest] = true
	}
}

func (m *memory) reach(read Mark) {
	if m.isNew(read) {
		m.furthest = read
	}
}

// isNew reports whether read is further than any mark so far. The start of the
// history, at position 0, is further than no mark at all.
func (m *memory) isNew(read Mark) bool {
	return read.Position > m.furthest.Position || m.furthest == Mark{} && read != Mark{}
}
