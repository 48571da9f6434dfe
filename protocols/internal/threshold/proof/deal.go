package proof

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// A Deal is a server's second post: the value of each of its polynomials for
// each other server, plus a pad that only those two can compute.
type Deal struct {
	context oracle.Transcript
	padded  []scalar // server by server, and key by key within each
}

func (p Params) dealShape() shape { return shape{{"values", (p.Servers - 1) * p.Width}} }

// DealSize returns the length of a deal's field.
func (p Params) DealSize() int { return p.dealShape().size() }

// Deal makes a server's deal.
func (s *Setup) Deal(context oracle.Transcript, seed oracle.Seed, server int) [][]byte {
	d := s.dealer(seed)
	var padded []scalar
	for to := range s.Servers {
		if to != server {
			values, pads := d.values(s.Params, to), s.pads(context, s.sharedKey(d, to), server, to)
			padded = append(padded, vector(s.Width, func(key int, z *scalar) { z.Add(&values[key], &pads[key]) })...)
		}
	}
	return [][]byte{ristretto.EncodeScalars(padded...)}
}

// sharedKey returns what only the dealer and the other server know.
func (s *Setup) sharedKey(d dealer, other int) point {
	return exp(s.Commits[other].transport.points()[0], d.transport)
}

// pads returns a pad for each key. One pad for all would give away the values' differences.
func (p Params) pads(context oracle.Transcript, shared point, from, to int) []scalar {
	pair := context.With("shared key", ristretto.EncodePoints(shared)).WithNumber("from", uint64(from+1)).WithNumber("to", uint64(to+1))
	return uniform(pair, "pads", p.Width)
}

// CheckDeal checks a deal's shape. Only its receivers can check more.
func (p Params) CheckDeal(context oracle.Transcript, fields [][]byte) (*Deal, error) {
	in, err := p.dealShape().read(fields)
	if err != nil {
		return nil, err
	}
	padded, err := in.scalars()
	if err != nil {
		return nil, err
	}
	return &Deal{context, padded}, nil
}

// dealt returns the values that one server dealt to another.
func (s *Setup) dealt(shared point, from, to int) []scalar {
	deal, place := s.Deals[from], to
	if to > from {
		place--
	}
	padded, pads := deal.padded[place*s.Width:], s.pads(deal.context, shared, from, to)
	return vector(s.Width, func(key int, z *scalar) { z.Subtract(&padded[key], &pads[key]) })
}

// wrongValue returns the first key whose dealt value does not fit the commit, or -1.
func (s *Setup) wrongValue(shared point, from, to int) int {
	want := evaluate(s.Commits[from].degrees, to)
	for key, got := range ristretto.G().Exp(s.dealt(shared, from, to)...) {
		if !got.Equal(want[key]) {
			return key
		}
	}
	return -1
}

var complaintShape = shape{{"dealer", 1}, {"shared key", 1}}.proved(2, 1)

// ConfirmSize returns the length of a complaint's fields, all together. A
// confirmation has no fields.
func (Params) ConfirmSize() int { return complaintShape.size() }

// Confirm makes a server's third post: no fields if all that it was dealt is
// right, and otherwise a complaint of the first dealer whose value is wrong.
func (s *Setup) Confirm(context oracle.Transcript, seed oracle.Seed, server int) [][]byte {
	d := s.dealer(seed)
	for from := range s.Servers {
		if shared := s.sharedKey(d, from); from != server && s.wrongValue(shared, from, server) >= 0 {
			return s.complain(context, seed, server, from, shared, d.transport)
		}
	}
	return [][]byte{}
}

// Complain makes a complaint of a dealer, whether or not there is cause.
func (s *Setup) Complain(context oracle.Transcript, seed oracle.Seed, server, dealer int) [][]byte {
	d := s.dealer(seed)
	return s.complain(context, seed, server, dealer, s.sharedKey(d, dealer), d.transport)
}

func (s *Setup) complain(context oracle.Transcript, seed oracle.Seed, server, dealer int, shared point, d scalar) [][]byte {
	key := columnOf(shared)
	return s.complaint(context, server, dealer, key).prove(seed, []scalar{d}, ristretto.EncodeScalars(scalarOf(dealer+1)), key.data)
}

// complaint shows that shared is the dealer's transport key raised to the server's d.
func (s *Setup) complaint(context oracle.Transcript, server, dealer int, shared *column) *relation {
	own, theirs := s.Commits[server].transport, s.Commits[dealer].transport
	r := &relation{statement: context.WithText("proof", "complaint").WithNumber("dealer", uint64(dealer+1)).
		With("D", own.data).With("dealer's D", theirs.data).With("shared key", shared.data)}
	r.logarithm("complainer's key", own.at(0), 0)
	r.equal("shared key", shared.at(0), func(x []scalar) point { return exp(theirs.points()[0], x[0]) })
	return r
}

// A Complaint is one that was upheld.
type Complaint struct {
	Dealer int   // who is at fault
	Reason error // why
}

// CheckConfirm checks a server's third post. It returns neither a complaint nor
// an error for a confirmation. A false complaint is an error.
func (s *Setup) CheckConfirm(context oracle.Transcript, fields [][]byte, server int) (*Complaint, error) {
	if len(fields) == 0 {
		return nil, nil
	}
	in, err := complaintShape.read(fields)
	if err != nil {
		return nil, err
	}
	_, number := in.next()
	dealer, shared := int(number[0])-1, in.column()
	if [size]byte(number) != [size]byte{number[0]} || dealer < 0 || dealer >= s.Servers || dealer == server {
		return nil, fmt.Errorf("malformed dealer: it is not another of the %d servers", s.Servers)
	}
	if err := in.verify(s.complaint(context, server, dealer, shared)); err != nil {
		return nil, err
	}
	key := s.wrongValue(shared.points()[0], dealer, server)
	if key < 0 {
		return nil, fmt.Errorf("false complaint: every value that server %d dealt to it is right", dealer+1)
	}
	return &Complaint{dealer, fmt.Errorf("bad deal: its value of key %d for server %d does not fit its commit", key+1, server+1)}, nil
}
