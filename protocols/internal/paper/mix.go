package paper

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
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// mix runs from the close to the outputs.
type mix struct {
	m *scheme

	complaints  [][]int           // by server: numbers among all submitted rows
	inputDigest oracle.Transcript // of all that fixed the input list
	commitments [][]curve.Point   // each server's W

	blocks []paillier.List // the list in hand: a column for each block
	shares residue.List    // the product of the decryption shares so far

	records [][]byte       // of the outputs, padded; nil where unreadable
	values  []curve.Scalar // v_j
}

func (m *scheme) MixSteps() []*engine.Step {
	x := m.mix
	return slices.Concat(
		[]*engine.Step{
			m.step(stepComplain, x.complain, x.checkComplaints, x.fixInputs),
			m.step(stepCommit, x.commit, x.checkCommitment, nil),
		},
		m.paillierShuffles(&x.blocks),
		[]*engine.Step{m.step(stepDecrypt, x.decrypt, x.checkDecryption, x.fixOutputs)},
	)
}

func (m *scheme) Record(j int) []byte { return m.mix.records[j] }

// fixInputs drops the rows with a true complaint. The rest are the input list.
func (x *mix) fixInputs() error {
	for k, numbers := range x.complaints {
		for _, r := range pick(x.m.Entries(), numbers) {
			if r.Rejected == "" {
				r.Rejected = fmt.Sprintf("bad share: %s showed that its share does not open its commitment", x.m.Servers[k])
			}
		}
	}
	if err := x.m.FixInputs(); err != nil {
		return err
	}
	x.inputDigest, x.blocks = x.m.Instance(engine.Mix).Digest, x.takeColumns(x.m.Manifest().Blocks(), partRecord)
	return nil
}

// takeColumns moves some ciphertexts out of the input rows, and into columns.
func (x *mix) takeColumns(width int, part int) []paillier.List {
	group := x.m.params.P
	size := group.Size()
	columns := make([]paillier.List, width)
	for half := range 2 * width {
		packed := make([]byte, 0, len(x.m.InputRows)*size)
		for _, r := range x.m.InputRows {
			packed = append(packed, r.Parts[part][half*size:][:size]...)
		}
		columns[half/2][half%2] = group.Restore(packed)
	}
	for _, r := range x.m.InputRows {
		r.Parts[part] = nil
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

func (x *mix) checkDecryption(t turn, in body) error {
	shares := in.elements("decryption shares", x.m.params.P, len(x.blocks)*len(x.m.InputRows))
	if err := in.Verify("decryption proof", func(proof []byte) error { return x.decryptionRelation(t, shares, nil).Verify(proof) }); err != nil {
		return err
	}
	multiplyElements(&x.shares, shares)
	return nil
}

func (x *mix) fixOutputs() error {
	n := len(x.m.InputRows)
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

// multiplyElements folds one server's list into the product of those before it.
func multiplyElements(product *residue.List, factor residue.List) {
	if product.Group() != nil {
		factor = product.Mul(factor)
	}
	*product = factor
}
