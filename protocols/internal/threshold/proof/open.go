package proof

import (
	"errors"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/ristretto"
)

// An Opening is one server's share of the decryption of a list.
type Opening struct{ contribution }

func openingShape(width, n int) shape { return shape{{"shares", width * n}}.proved(2*width, width) }

// OpeningSize returns the length of an opening's fields, all together.
func OpeningSize(width, rows int) int { return openingShape(width, rows).size() }

// Open makes a server's opening of a list.
func (k *Keys) Open(context oracle.Transcript, seed oracle.Seed, own Shares, list *List) [][]byte {
	n, secrets := list.Len(), own.values()[:list.Width()]
	shares, bases := make([]byte, len(secrets)*n*size), list.parts[0].points()
	rows := max(chunk/len(secrets), 1)
	for lo := 0; lo < n; lo += rows {
		for p, roots := range ristretto.ExpAll(bases[lo:min(lo+rows, n)], halves(secrets)...) {
			copy(shares[(p*n+lo)*size:], squares(roots))
		}
	}
	return k.opening(context, own.server, list, shares, columnsOf(shares, len(secrets))).prove(seed, secrets, shares)
}

// opening shows that each piece's shares are C[0] to the server's share of that piece's key.
func (k *Keys) opening(context oracle.Transcript, server int, list *List, data []byte, shares []*column) *relation {
	public := k.shares[server]()
	r := &relation{statement: k.statement(context, "opening").
		With("public shares", public.data[:len(shares)*size]).With("C[0]", list.parts[0].data).With("shares", data)}
	e := rowWeights(r.statement, list.Len())
	base := list.parts[0].power(e)
	for p, column := range shares {
		r.logarithm("opener's key share", public.at(p), p)
		r.equal("shares", func() point { return column.power(e) }, func(x []scalar) point { return exp(base, x[p]) })
	}
	return r
}

// CheckOpening checks a server's opening of a list.
func (k *Keys) CheckOpening(context oracle.Transcript, fields [][]byte, trusted bool, server int, list *List) (*Opening, error) {
	in, err := openingShape(list.Width(), list.Len()).read(fields)
	if err != nil {
		return nil, err
	}
	shares := in.split(list.Width())
	if !trusted {
		if err := in.verify(k.opening(context, server, list, fields[0], shares)); err != nil {
			return nil, err
		}
	}
	for _, column := range shares {
		column.detach()
	}
	return &Opening{contribution{server, shares}}, nil
}

// decrypt returns one piece of some rows.
func (k *Keys) decrypt(list *List, openings []*Opening, piece, lo, hi int) []point {
	from := make([]contribution, len(openings))
	for i, o := range openings {
		from[i] = o.contribution
	}
	return ristretto.Div(list.parts[1+piece].slice(lo, hi), k.interpolate(from, piece, lo, hi))
}

// Records returns each row's padded record, given openings by t different servers.
func (k *Keys) Records(list *List, openings []*Opening) [][]byte {
	each := list.Width() * ristretto.PieceSize
	records := make([]byte, list.Len()*each)
	for p := range list.Width() {
		inChunks(list.Len(), func(lo, hi int) {
			encodings := ristretto.EncodePoints(k.decrypt(list, openings, p, lo, hi)...)
			for i := range hi - lo {
				copy(records[(lo+i)*each+p*ristretto.PieceSize:], encodings[i*size+1:][:ristretto.PieceSize])
			}
		})
	}
	return slices.Collect(slices.Chunk(records, each))
}

// Route opens the first list to row numbers, given openings by t different
// servers, and returns the second with each row moved to its number. Sound
// proofs rule out an error, so one is nobody's fault.
func (k *Keys) Route(pair Pair, openings []*Opening) (*List, error) {
	n := pair.First.Len()
	table, order := newLogarithms(n+1), slices.Repeat([]int{-1}, n)
	numbers := make([]int, 0, n)
	inChunks(n, func(lo, hi int) { numbers = table.find(numbers, k.decrypt(pair.First, openings, 0, lo, hi)) })
	for row, number := range numbers {
		if number < 1 || order[number-1] >= 0 {
			return nil, errors.New("the opened links are not the rows' numbers, each once")
		}
		order[number-1] = row
	}
	return pair.Second.Pick(order), nil
}
