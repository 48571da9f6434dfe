package protocols

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/pedersen"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
)

// complain opens the server's share of every counted row. For each bad one it
// posts R^d_k, with which anyone can open that share too.
func (x *mix) complain(t turn) ([][]byte, error) {
	var numbers []int
	var counted []*row
	for i, r := range x.m.intake.rows {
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
	d, rows := t.party.secrets().d, pick(x.m.intake.rows, numbers)
	shared := curve.ExpAll(ephemerals(rows), d)
	return t.prove(x.complaintRelation(t, rows, shared, d), encodeNumbers(4, numbers...), curve.EncodePoints(shared...))
}

func (x *mix) complaintRelation(t turn, rows []*row, shared []curve.Point, d curve.Scalar) *sigma.Relation {
	r := t.relation("complaints")
	secret := r.Scalar("d", d)
	r.Equal("key", x.m.keys.servers[t.server].d.Point(), sigma.Pow(curve.G(), secret))
	r.Rows("shared values", shared, sigma.Pows(ephemerals(rows), secret))
	return r
}

func (x *mix) checkComplaints(t turn, in *body) error {
	numbers, all := in.numbers("rows", 4), x.m.intake.rows
	if len(numbers) == 0 {
		return in.end()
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
	if err := in.verify("complaint proof", func(proof []byte) error {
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
	x.complaints[t.server] = rows
	return nil
}

// unpadShares opens one server's share of each row, given R^d_k, and says
// whether it is well formed and opens γ_k.
func (m *Machine) unpadShares(server int, rows []*row, shared []curve.Point) (shares []share, good []bool) {
	shares, good = make([]share, len(rows)), make([]bool, len(rows))
	parallel.Each(len(rows), func(i int) {
		r := rows[i]
		scalars, err := curve.ParseScalars(m.pad(r.shares[server*shareSize:][:shareSize], server, r.ephemeral, shared[i]))
		if err == nil {
			shares[i], good[i] = share{scalars[0], scalars[1]}, true
		}
	})
	for i, gamma := range pedersen.Commit(splitShares(shares)) {
		good[i] = good[i] && gamma == rows[i].gammas[server]
	}
	return shares, good
}

// openShares fills the party's cache, and says which shares are good.
func (p *Party) openShares(server int, rows []*row) []bool {
	shares, good := p.m.unpadShares(server, rows, curve.ExpAll(ephemerals(rows), p.secrets().d))
	if p.shares == nil {
		p.shares = make(map[*row]share, len(rows))
	}
	for i, r := range rows {
		p.shares[r] = shares[i]
	}
	return good
}

// sharesOf returns a server's shares of some input rows.
func (p *Party) sharesOf(server int, rows []*row) []share {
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

func ephemerals(rows []*row) []curve.Point {
	points := make([]curve.Point, len(rows))
	for i, r := range rows {
		points[i] = r.ephemeral
	}
	return points
}

func pick[T any](list []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = list[row]
	}
	return picked
}
