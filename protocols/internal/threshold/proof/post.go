package proof

import (
	"fmt"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// A shape lists a post's fields. Each is a run of points or of scalars.
type shape []field

type field struct {
	name  string
	count int
}

// proved returns the shape with a proof's two fields at its end.
func (s shape) proved(commitments, secrets int) shape {
	return append(s, field{"commitments", commitments}, field{"responses", secrets})
}

// size returns the length of all the fields together.
func (s shape) size() (total int) {
	for _, f := range s {
		total += f.count * size
	}
	return total
}

// A reader takes a post's fields in order. It leaves points to be decoded by
// the equation that needs them, so that a long post is never decoded all at once.
type reader struct {
	shape   shape
	fields  [][]byte
	columns []namedColumn
	err     error
}

type namedColumn struct {
	name string
	*column
}

// read returns a reader for fields, if they have the shape.
func (s shape) read(fields [][]byte) (*reader, error) {
	if len(fields) != len(s) {
		return nil, fmt.Errorf("malformed body: it has %d fields, not %d", len(fields), len(s))
	}
	for i, f := range s {
		if len(fields[i]) != f.count*size {
			return nil, fmt.Errorf("malformed %s: it has %d bytes, not %d", f.name, len(fields[i]), f.count*size)
		}
	}
	return &reader{shape: s, fields: fields}, nil
}

func (in *reader) next() (name string, data []byte) {
	name, data = in.shape[0].name, in.fields[0]
	in.shape, in.fields = in.shape[1:], in.fields[1:]
	return name, data
}

func (in *reader) column() *column { return in.split(1)[0] }

// split reads a field as count columns of equal length.
func (in *reader) split(count int) []*column {
	name, data := in.next()
	return in.watch(name, columnsOf(data, count))
}

func (in *reader) list(width int) *List {
	name, data := in.next()
	l := newList(data, width)
	in.watch(name, l.parts)
	return l
}

func (in *reader) watch(name string, columns []*column) []*column {
	for p, c := range columns {
		if len(columns) == 1 {
			in.columns = append(in.columns, namedColumn{name, c})
		} else {
			in.columns = append(in.columns, namedColumn{fmt.Sprintf("%s, column %d", name, p), c})
		}
	}
	return columns
}

func (in *reader) scalars() ([]scalar, error) {
	name, data := in.next()
	scalars, err := ristretto.ParseScalars(data)
	if err != nil {
		return nil, fmt.Errorf("malformed %s: %w", name, err)
	}
	return scalars, nil
}

// verify reads the proof that ends a post, and holds it against the relation.
// It also refuses any bad encoding in the fields that were read before.
func (in *reader) verify(r *relation) error {
	commitments := in.column()
	responses, err := in.scalars()
	if err != nil {
		return err
	}
	challenge, points := challenge(r.statement, commitments.data), commitments.points()
	own, holds := make([][]point, len(r.equations)), make([]bool, len(r.equations))
	for i, e := range r.equations {
		own[i], points = points[:e.count], points[e.count:]
	}
	sideBySide(len(responses), len(own), func(i int) { holds[i] = r.equations[i].holds(own[i], challenge, responses) })
	for i, e := range r.equations {
		if in.err == nil {
			in.require(e.name, holds[i])
		}
	}
	for _, c := range in.columns {
		if err := c.validate(); err != nil {
			return fmt.Errorf("malformed %s: %w", c.name, err)
		}
	}
	return in.err
}

func (in *reader) require(equation string, holds bool) {
	if !holds {
		in.err = unmet(equation)
	}
}

func unmet(equation string) error { return fmt.Errorf("equation %q does not hold", equation) }
