package table

import (
	"errors"
	"fmt"
)

// A doubt is something in a file that would change the election if it were
// misread, and that could be either. It is refused, unless --as-is makes it a note.
type doubt struct{ what, remedy string }

// The remedies that several doubts share.
const (
	skipRemedy = "leave it out with --skip-lines"
	joinRemedy = "if files were joined, give each by itself"
)

func (g *grid) doubtf(remedy, format string, args ...any) {
	g.doubts = append(g.doubts, doubt{fmt.Sprintf(format, args...), remedy})
}

func (d doubt) Error() string {
	return d.what + "; " + d.remedy + ", or give --as-is to read it as it is"
}

func (d doubt) note() string { return d.what + "; it is read as it is" }

// settle refuses the doubts so far, or else notes them.
func (g *grid) settle() error {
	var refusals []error
	for _, d := range g.doubts {
		if g.asIs {
			g.notes = append(g.notes, d.note())
		} else {
			refusals = append(refusals, d)
		}
	}
	g.doubts = nil
	return errors.Join(refusals...)
}
