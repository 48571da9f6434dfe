package protocols

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/crypto/sigma"
	"github.com/tracemix/tmix/internal/parallel"
)

// mix runs from the close to the outputs.
type mix struct {
	*instance
	m        *Machine
	concerns []string // why the close needs approval

	complaints  [][]*row          // by server
	inputs      []*row            // once the complaints are settled
	inputDigest oracle.Transcript // of all that fixed them
	commitments [][]curve.Point   // each server's W

	blocks []paillier.List // the list in hand: a column for each block
	shares residue.List    // the product of the decryption shares so far

	records [][]byte       // of the outputs, padded; nil where unreadable
	values  []curve.Scalar // v_j
}

func newMix(m *Machine, digest oracle.Transcript, concerns []string) *mix {
	x := &mix{m: m, concerns: concerns, complaints: make([][]*row, len(m.servers)), commitments: make([][]curve.Point, len(m.servers))}
	x.instance = &instance{name: Mix, digest: digest, steps: slices.Concat(
		m.approvals(len(concerns) > 0),
		[]*step{
			{name: stepComplain, authors: m.servers, make: x.complain, check: x.checkComplaints, finish: x.fixInputs},
			{name: stepCommit, authors: m.servers, make: x.commit, check: x.checkCommitment},
		},
		m.paillierShuffles(&x.blocks),
		[]*step{{name: stepDecrypt, authors: m.servers, make: x.decrypt, check: x.checkDecryption, finish: x.fixOutputs}},
	)}
	return x
}

// fixInputs drops the rows with a true complaint. The rest are the input list.
func (x *mix) fixInputs() error {
	for k, rows := range x.complaints {
		for _, r := range rows {
			if r.Rejected == "" {
				r.Rejected = fmt.Sprintf("bad share: %s showed that its share does not open its commitment", x.m.servers[k])
			}
		}
	}
	x.inputs, x.inputDigest = []*row{}, x.digest
	for _, r := range x.m.intake.rows {
		if r.Rejected == "" {
			x.inputs = append(x.inputs, r)
		}
	}
	if least := x.m.manifest.MinRows; len(x.inputs) < least {
		return halt{TooFewRows, fmt.Sprintf("the input list has %d rows, and the manifest's minimum is %d", len(x.inputs), least)}
	}
	x.blocks = x.takeColumns(x.m.manifest.Blocks(), func(r *row) *[]byte { return &r.record })
	return nil
}

// takeColumns moves some ciphertexts out of the input rows, and into columns.
func (x *mix) takeColumns(width int, ciphertexts func(*row) *[]byte) []paillier.List {
	group := x.m.params.P
	size := group.Size()
	columns := make([]paillier.List, width)
	for half := range 2 * width {
		packed := make([]byte, 0, len(x.inputs)*size)
		for _, r := range x.inputs {
			packed = append(packed, (*ciphertexts(r))[half*size:][:size]...)
		}
		columns[half/2][half%2] = group.Restore(packed)
	}
	for _, r := range x.inputs {
		*ciphertexts(r) = nil
	}
	return columns
}

// half returns one half of every block of every row, block by block, so that
// each gets a row weight of its own.
func (x *mix) half(half int) residue.List {
	if len(x.blocks) == 1 {
		return x.blocks[0][half]
	}
	lists := make([]residue.List, len(x.blocks))
	for b, column := range x.blocks {
		lists[b] = column[half]
	}
	return x.m.params.P.Concat(lists...)
}

func (x *mix) decrypt(t turn) ([][]byte, error) {
	p := t.party.secrets().p
	shares := x.half(0).Exp(p)
	return t.prove(x.decryptionRelation(t, shares, p), shares.Bytes())
}

func (x *mix) decryptionRelation(t turn, shares residue.List, p *big.Int) *sigma.Relation {
	r := t.relation("decryption")
	secret := r.Integer("p", paillier.ExponentBits, p)
	r.ModEqual("key share", x.m.keys.servers[t.server].h, sigma.ModPow(x.m.params.G, secret))
	r.ModRows("decryption shares", shares, x.half(0), secret)
	return r
}

func (x *mix) checkDecryption(t turn, in *body) error {
	shares := in.elements("decryption shares", x.m.params.P, len(x.blocks)*len(x.inputs))
	if err := in.verify("decryption proof", func(proof []byte) error { return x.decryptionRelation(t, shares, nil).Verify(proof) }); err != nil {
		return err
	}
	multiplyElements(&x.shares, shares)
	return nil
}

func (x *mix) fixOutputs() error {
	n := len(x.inputs)
	plaintexts := make([][]*big.Int, len(x.blocks))
	for b, column := range x.blocks {
		var err error
		if plaintexts[b], err = column.Open(x.shares.Slice(b*n, (b+1)*n)); err != nil {
			return err
		}
	}
	x.blocks, x.shares = nil, residue.List{}
	x.values = make([]curve.Scalar, n)
	x.records = parallel.Map(n, func(j int) []byte {
		blocks := make([]*big.Int, len(plaintexts))
		for b := range blocks {
			blocks[b] = plaintexts[b][j]
		}
		if blocks[0] != nil {
			x.values[j].SetBigInt(blocks[0])
		}
		return joinBlocks(blocks)
	})
	return nil
}

// An Output is one row that came out of the mix.
type Output struct {
	Record []string // blank cells, if it is unreadable
	// Unreadable marks a row whose sender encrypted something other than a
	// record. It can be traced like any other.
	Unreadable bool
}

func (x *mix) output(j int) Output {
	columns := len(x.m.manifest.Record)
	if cells, ok := decodeRecord(x.records[j], columns); ok {
		return Output{Record: cells}
	}
	return Output{Record: make([]string, columns), Unreadable: true}
}

// Inputs returns the input list, once the complaints have fixed it.
func (m *Machine) Inputs() (rows []Submitted, fixed bool) {
	if m.mix == nil || m.mix.inputs == nil {
		return nil, false
	}
	rows = make([]Submitted, len(m.mix.inputs))
	for i, r := range m.mix.inputs {
		rows[i] = r.Submitted
	}
	return rows, true
}

// Outputs returns the output list, once the mix is done.
func (m *Machine) Outputs() (rows []Output, mixed bool) {
	if !m.mixed() {
		return nil, false
	}
	return parallel.Map(len(m.mix.records), m.mix.output), true
}

func (m *Machine) mixed() bool { return m.mix != nil && m.mix.state == Done }

// multiplyElements folds one server's list into the product of those before it.
func multiplyElements(product *residue.List, factor residue.List) {
	if product.Group() != nil {
		factor = product.Mul(factor)
	}
	*product = factor
}
