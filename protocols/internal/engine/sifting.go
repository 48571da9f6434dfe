package engine

import (
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/wire"
)

// A row this short holds no ciphertext, so it is rejected at no cost.
const scrapBytes = 64

// A batch is the rows of one post. Copies of a row are checked and held once,
// so that they cost a reader no more than they cost their author.
type batch struct {
	origin   *origin
	order    []int // for each row posted, its place among the distinct ones
	distinct [][]byte
	digests  []oracle.Transcript
}

func newBatch(post *wire.Post, encrypted [][]byte) *batch {
	b := &batch{origin: &origin{post.Slot.Author, post.Position, post.Slot.Counter}}
	places := make(map[oracle.Transcript]int, len(encrypted))
	for i, digest := range parallel.Map(len(encrypted), func(i int) oracle.Transcript { return rowDigest(encrypted[i]) }) {
		place, seen := places[digest]
		if !seen {
			place, places[digest] = len(b.distinct), len(b.distinct)
			b.distinct, b.digests = append(b.distinct, encrypted[i]), append(b.digests, digest)
		}
		b.order = append(b.order, place)
	}
	return b
}

// sift checks a batch's distinct rows. A post with a bad row cannot be remembered
// as verified. So its memo names each bad row, and then says that the rest are
// good: a later reading checks only the bad ones again.
func (m *Machine) sift(post *wire.Post, b *batch, in *Body) []*SealedRow {
	mark := func(place int) wire.Hash {
		return wire.Hash(oracle.New("sifted").With("running", post.Running[:]).WithNumber("row", uint64(place+1)))
	}
	const theRest = -1
	sifted := !in.Trusted && m.remembers(mark(theRest))
	places, encrypted := map[bool][]int{}, map[bool][][]byte{} // by trust
	for place, row := range b.distinct {
		trusted := in.Trusted || sifted && len(row) >= scrapBytes && !m.remembers(mark(place))
		places[trusted], encrypted[trusted] = append(places[trusted], place), append(encrypted[trusted], row)
	}
	rows, allGood := make([]*SealedRow, len(b.distinct)), true
	var memo []wire.Hash
	for trusted := range places {
		for i, row := range m.CheckRows(post.Slot.Author, encrypted[trusted], trusted) {
			place := places[trusted][i]
			rows[place], allGood = row, allGood && row.Err == nil
			if row.Err != nil && len(b.distinct[place]) >= scrapBytes {
				memo = append(memo, mark(place))
			}
		}
	}
	if in.verified = allGood && !in.Trusted; !allGood && !in.Trusted && !sifted {
		in.memo = append(memo, mark(theRest))
	}
	return rows
}
