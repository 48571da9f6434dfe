// Package allowance bounds what an honest party posts, which is what the board's
// default quotas let it store. Start with [Of]. docs/spec/board.md lists the sums.
//
// A step or a post that is added to a scheme must be added here too.
package allowance

import (
	"math"

	"github.com/tracemix/tmix/wire"
)

// An Allowance bounds what an honest party posts in a mixnet's whole life.
// Each figure is at most 2^60.
type Allowance struct {
	Messages int64
	Bytes    int64 // in those messages
}

// Of adds up the worst case of each of a party's roles: every row and
// query that the manifest admits, and every race for a step lost.
func Of(m *wire.Manifest, party string) Allowance {
	var b budget
	roles := m.Roles(party)
	if roles.Has(wire.Organiser) {
		b.add(1, smallBody) // the close
	}
	if roles.Has(wire.Submitter) {
		b.addSubmitter(m)
	}
	if roles.Has(wire.Querier) {
		b.addQuerier(m, party)
	}
	if roles.Has(wire.Server) {
		b.addServer(m)
	}
	return Allowance{int64(min(b.messages, 1<<60)), int64(min(b.bytes, 1<<60))}
}

// These follow the limits of packages wire and protocols.
const (
	chunkBytes  = 512 << 10 // of a body, in one message
	smallBody   = 64 << 10
	textBytes   = 1024 + 16 // an id, a public cell or a reason, with its framing
	mostQueries = 1024      // from one querier, allowed or not
)

// A budget counts in floating point, since the largest manifests overflow 64 bits.
type budget struct{ messages, bytes float64 }

// add counts so many posts with a body of that size.
func (b *budget) add(posts, body float64) {
	messages := 1.0
	if body > chunkBytes {
		messages += math.Ceil(body / chunkBytes)
	}
	b.messages += posts * messages
	b.bytes += posts * (body + messages*(wire.MaxMessage-chunkBytes))
}

// addSubmitter lets each row be posted alone, and withdrawn alone.
func (b *budget) addSubmitter(m *wire.Manifest) {
	sealed := 12*len(m.Modulus)*(m.Blocks()+1) + 8192
	if m.Threshold > 0 {
		sealed = 64 * (m.Pieces() + 8)
	}
	rows := float64(m.MaxRows)
	b.add(rows, float64((1+len(m.Public))*textBytes+sealed))
	if m.Corrections {
		b.add(rows, 4*textBytes)
	}
	b.add(1, smallBody) // the sign-off
}

func (b *budget) addQuerier(m *wire.Manifest, name string) {
	list := 2<<20 + 96*mostRows(m)
	b.add(mostQueries, list)
	for _, q := range m.Policy.Queriers {
		if q.Name == name {
			b.add(mostAllowed(q), list)      // signatures
			b.add(mostAllowed(q), smallBody) // a reveal
		}
	}
}

func (b *budget) addServer(m *wire.Manifest) {
	rows, queries := mostRows(m), 0.0
	b.add(1, smallBody) // a decision on the close
	for _, q := range m.Policy.Queriers {
		b.add(mostQueries, smallBody) // and on each query: one that is denied spends nothing
		queries += mostAllowed(q)
	}
	if m.Threshold == 0 {
		b.add(1, smallBody) // its keys
		// The mix has four steps, the preparation two, and a query four.
		b.add(6+4*queries, 2*smallBody+float64(4*len(m.Modulus)*m.Blocks()+32)*rows)
		return
	}
	t, w := float64(m.Threshold), float64(m.Pieces())
	b.add(3, smallBody+64*float64(len(m.Servers))*w*(t+1))
	addPasses := func(passes, width float64) {
		b.add(passes*t, smallBody+32*(width+8)*rows) // shuffles
		b.add(passes, smallBody+32*width*rows)       // an opening
		b.add(passes, smallBody+64*rows)             // a delivery
		b.add(passes*(t+2), smallBody)               // a claim to each of these
	}
	addPasses(1, w)
	addPasses(1+queries, 1)
}

func mostAllowed(q wire.QuerierPolicy) float64 {
	if q.MaxQueries == wire.NoLimit {
		return mostQueries
	}
	return float64(min(q.MaxQueries, mostQueries))
}

func mostRows(m *wire.Manifest) float64 {
	return min(wire.MaxRows, float64(len(m.Submitters))*float64(m.MaxRows))
}
