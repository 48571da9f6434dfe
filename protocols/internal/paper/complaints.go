package paper

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// complain opens the server's share of every counted row. For each bad one it
// posts R^d_k, with which anyone can open that share too.
func (x *mix) complain(t turn) ([][]byte, error) {
	var numbers []int
	var counted []*row
	for i, r := range x.m.Entries() {
		if r.Rejected == "" {
			numbers, counted = append(numbers, i), append(counted, r)
		}
	}
	var bad []int
	for i, good := range t.party.openShares(t.server, counted) {
		if !good {
			bad = append(bad, numbers[i])
		}
	}
	return x.postComplaints(t, bad)
}

// postComplaints takes the rows' numbers among all submitted rows.
func (x *mix) postComplaints(t turn, numbers []int) ([][]byte, error) {
	if len(numbers) == 0 {
		return [][]byte{nil}, nil
	}
	d, rows := t.party.secrets().d, pick(x.m.Entries(), numbers)
	shared := curve.ExpAll(x.m.ephemerals(rows), d)
	return t.prove(x.complaintRelation(t, rows, shared, d), engine.EncodeNumbers(4, numbers...), curve.EncodePoints(shared...))
}

func (x *mix) complaintRelation(t turn, rows []*row, shared []curve.Point, d curve.Scalar) *sigma.Relation {
	r := t.relation("complaints")
	secret := r.Scalar("d", d)
	r.Equal("key", x.m.keys.servers[t.server].d.Point(), sigma.Pow(curve.G(), secret))
	r.Rows("shared values", shared, sigma.Pows(x.m.ephemerals(rows), secret))
	return r
}

func (x *mix) checkComplaints(t turn, in body) error {
	numbers, all := in.Numbers("rows", 4), x.m.Entries()
	if len(numbers) == 0 {
		return in.End()
	}
	for i, number := range numbers {
		if i > 0 && number <= numbers[i-1] {
			return fmt.Errorf("malformed rows: number %d does not ascend", i+1)
		}
		if uint(number) >= uint(len(all)) || all[number].Rejected != "" {
			return fmt.Errorf("complaint about a row that does not count: submitted row %d", number+1)
		}
	}
	rows, shared := pick(all, numbers), in.points("shared values", len(numbers))
	if err := in.Verify("complaint proof", func(proof []byte) error {
		return x.complaintRelation(t, rows, shared, curve.Scalar{}).Verify(proof)
	}); err != nil {
		return err
	}
	_, good := x.m.unpadShares(t.server, rows, shared)
	for i, r := range rows {
		if good[i] {
			return fmt.Errorf("false complaint: the share of row %q is good", r.ID)
		}
	}
	x.complaints[t.server] = numbers
	return nil
}

// unpadShares opens one server's share of each row, given R^d_k, and says
// whether it is well formed and opens γ_k.
func (m *scheme) unpadShares(server int, rows []*row, shared []curve.Point) (shares []share, good []bool) {
	shares, good = make([]share, len(rows)), make([]bool, len(rows))
	ephemerals, gammas := m.ephemerals(rows), pointsOf(rows, server)
	parallel.Each(len(rows), func(i int) {
		scalars, err := curve.ParseScalars(m.pad(rows[i].Parts[partShares][server*shareSize:][:shareSize], server, ephemerals[i], shared[i]))
		if err == nil {
			shares[i], good[i] = share{scalars[0], scalars[1]}, true
		}
	})
	for i, gamma := range pedersen.Commit(splitShares(shares)) {
		good[i] = good[i] && gamma == gammas[i]
	}
	return shares, good
}

// openShares fills the party's cache, and says which shares are good.
func (p *party) openShares(server int, rows []*row) []bool {
	shares, good := p.m.unpadShares(server, rows, curve.ExpAll(p.m.ephemerals(rows), p.secrets().d))
	if p.shares == nil {
		p.shares = make(map[*row]share, len(rows))
	}
	for i, r := range rows {
		p.shares[r] = shares[i]
	}
	return good
}

// sharesOf returns a server's shares of some input rows.
func (p *party) sharesOf(server int, rows []*row) []share {
	var unopened []*row // since the last restart
	for _, r := range rows {
		if _, cached := p.shares[r]; !cached {
			unopened = append(unopened, r)
		}
	}
	p.openShares(server, unopened)
	shares := make([]share, len(rows))
	for i, r := range rows {
		shares[i] = p.shares[r]
	}
	return shares
}

func pick[T any](list []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = list[row]
	}
	return picked
}
