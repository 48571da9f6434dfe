package paper

import (
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/paillier"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
)

// A body checks each of a post's fields against its group.
type body struct{ *engine.Body }

func (b body) points(name string, n int) []curve.Point {
	field := b.Bytes(name, n*curve.PointSize)
	if b.Trusted {
		return curve.RestorePoints(field)
	}
	points, err := curve.ParsePoints(field)
	b.FailIn(name, err)
	return points
}

func (b body) point(name string) curve.Point {
	if points := b.points(name, 1); b.Err == nil {
		return points[0]
	}
	return curve.Point{}
}

func (b body) elGamal(name string, n int) elgamal.List {
	if points := b.points(name, 2*n); b.Err == nil {
		return elgamal.List{points[:n:n], points[n:]}
	}
	return elgamal.List{}
}

func (b body) elements(name string, group *residue.Group, n int) residue.List {
	field := b.Bytes(name, n*group.Size())
	if b.Trusted {
		return group.Restore(field)
	}
	list, err := group.Parse(field)
	b.FailIn(name, err)
	return list
}

func (b body) paillier(name string, group *residue.Group, n int) paillier.List {
	return paillier.List{b.elements(name+", half 0", group, n), b.elements(name+", half 1", group, n)}
}
