package vector

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

// This file follows "Instances". It looks posts up by their slots, so that each
// protocol reads from top to bottom.

// A Mixnet is what the second implementation makes of an archive.
type Mixnet struct {
	Results []string // rows, outputs and answers
	Proofs  []Proof  // by position

	residues
	manifest *wire.Manifest
	blocks   int
	servers  []string
	posts    []*wire.Post
	unread   map[wire.Slot]*wire.Post
	running  []wire.Hash // by position
	contexts map[wire.Slot]transcript
	seed     func(party string) [32]byte

	keys []serverKey
	A, H element
	W    []list

	keysDigest, inputsDigest, mixDigest transcript

	rows, inputs []*row
	v            numbers // of the outputs
	preparation  *preparation
	queries      map[string]*query
}

// A Proof is one Σ-proof of an archive.
type Proof struct {
	Position  int
	Slot      wire.Slot
	Row       int // in a submission, from 1
	Challenge string
	Failed    []string // the equations that do not hold

	relation *relation
	bytes    []byte
}

// Open checks the keys, which is all that a sender needs. Like every method of
// a Mixnet, it panics at what it cannot accept.
func Open(manifest *wire.Manifest, messages [][]byte, seed func(party string) [32]byte) *Mixnet {
	m := &Mixnet{
		residues: newResidues(manifest.Modulus), manifest: manifest, blocks: (16 + manifest.RecordBytes + 215) / 216,
		servers: each(len(manifest.Servers), func(k int) string { return manifest.Servers[k].Name }),
		unread:  map[wire.Slot]*wire.Post{}, running: []wire.Hash{manifest.ID()},
		contexts: map[wire.Slot]transcript{}, seed: seed, queries: map[string]*query{},
	}
	history := wire.NewHistory(manifest, nil)
	for _, message := range messages {
		if post := history.Add(message); post != nil {
			require(m.unread[post.Slot] == nil, "slot %s is taken", post.Slot)
			m.posts, m.unread[post.Slot], m.running = append(m.posts, post), post, append(m.running, post.Running)
		}
	}
	m.generateKeys()
	return m
}

// Verify checks all posts after the keys, and reads the answers with the querier's seed.
func (m *Mixnet) Verify() {
	m.mix(m.intake())
	for _, post := range m.posts {
		if post.Slot.Instance == "queries" {
			m.query(post)
		}
	}
	require(len(m.unread) == 0, "%d posts belong to no step", len(m.unread))
	slices.SortStableFunc(m.Proofs, func(a, b Proof) int { return cmp.Compare(a.Position, b.Position) })
}

func (m *Mixnet) found(format string, args ...any) {
	m.Results = append(m.Results, fmt.Sprintf(format, args...))
}

func (m *Mixnet) context(instance, step, author string, buildsOn transcript) transcript {
	return start("step").with("mixnet", m.running[0][:]).
		text("instance", instance).text("step", step).text("prover", author).with("builds on", buildsOn[:])
}

type instance struct {
	name   string
	digest transcript
	at     int // the position where the next step fell due
}

// step hands check each author's post, with the author's place among the servers.
func (m *Mixnet) step(in *instance, name string, authors []string, check func(k int, context transcript, b *body)) {
	before := *in
	for _, author := range authors {
		slot := wire.Slot{Author: author, Instance: in.name, Step: name}
		b := m.read(slot)
		require(b.Basis == m.running[before.at], "%s has the wrong basis", slot)
		m.contexts[slot] = m.context(in.name, name, author, before.digest)
		check(slices.Index(m.servers, author), m.contexts[slot], b)
		b.end()
		in.digest, in.at = in.digest.with("post", b.ID[:]), max(in.at, b.Position)
	}
}

type body struct {
	*wire.Post
	fields [][]byte
}

func (m *Mixnet) read(slot wire.Slot) *body {
	post := m.unread[slot]
	require(post != nil, "%s is missing", slot)
	delete(m.unread, slot)
	return &body{post, testkit.Must(wire.DecodeFields(post.Body))}
}

func (b *body) end() { require(len(b.fields) == 0, "%s has too many fields", b.Slot) }

func (b *body) next() []byte {
	field := b.fields[0]
	b.fields = b.fields[1:]
	return field
}

func (b *body) list(G *group, n int) list {
	field := b.next()
	l := slices.Collect(slices.Chunk(field, len(G.one)))
	require(len(field) == n*len(G.one) && !slices.ContainsFunc(l, func(e element) bool { return !G.valid(e) }), "%s has a malformed field", b.Slot)
	return l
}

func (b *body) ciphertexts(G *group, n int) ciphertexts {
	if G != g1 {
		return ciphertexts{b.list(G, n), b.list(G, n)}
	}
	l := b.list(g1, 2*n)
	return ciphertexts{l[:n], l[n:]}
}

func indices(field []byte, width int) []int {
	return each(len(field)/width, func(i int) int { return int(number(field[i*width:][:width]).Int64()) })
}

func hasOne(G *group, l ...element) bool {
	return slices.ContainsFunc(l, func(e element) bool { return bytes.Equal(e, G.one) })
}

// proof checks and records the proof that is a body's next field.
func (m *Mixnet) proof(b *body, row int, r *relation) (holds bool) {
	proof := b.next()
	challenge, failed := r.verify(proof)
	require(row > 0 || failed == nil, "%s fails %q", b.Slot, failed)
	m.Proofs = append(m.Proofs, Proof{b.Position, b.Slot, row, fmt.Sprintf("%032x", challenge), failed, r, proof})
	return failed == nil
}
