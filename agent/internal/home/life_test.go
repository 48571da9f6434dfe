package home

import "github.com/tracemix/tmix/wire"

// A life takes a home through every operation that writes.
type life struct {
	dir   string
	home  *Home
	store *Store
}

type step struct {
	name string
	do   func() error
}

var (
	lifeTag    = wire.Hash{7}
	lifeRows   = []byte("some encrypted rows")
	lifeMark   = Mark{9, wire.Hash{9}}
	lifeDigest = wire.Hash{5}
)

func (l *life) steps() []step {
	return []step{
		{"create", func() (err error) { l.home, err = Create(l.dir, "ann", nil); return err }},
		{"lock", func() (err error) { l.store, err = l.home.Lock(mixnet); return err }},
		{"commit", func() error { return l.store.Commit(post(1)) }},
		{"note", func() error { return l.store.Note(lifeMark, lifeDigest) }},
		{"spool", func() error { return l.store.Spool(lifeTag, listed(lifeRows)) }},
		{"decide", func() error { return l.home.Decide(mixnet, Decision{Subject: "close", Approve: true}) }},
		{"unspool", func() error { return l.store.Unspool(lifeTag) }},
		{"retire", func() error { l.store.Close(); return l.home.Retire(mixnet) }},
	}
}
