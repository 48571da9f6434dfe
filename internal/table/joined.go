package table

import (
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/alike"
)

// skipHeaders deals with files that were joined end to end, headers and all.
// It skips a copy of a row above the data. A row of the same names in another
// order is a doubt, since the cells under it would change columns.
func (g *grid) skipHeaders(h span, rows []Row) []Row {
	above := g.rows[:h.end]
	names := newVocabulary(g.rows[h.first:h.end])
	var like []Row
	for _, r := range rows {
		if slices.ContainsFunc(above, r.repeats) || names.fills(r) {
			like = append(like, r)
		}
	}
	if like == nil {
		return rows
	}
	names.forgetValues(rows, like)
	var copies, others tally
	skip := map[int]bool{}
	for _, r := range like {
		switch telling := names.fills(r); {
		case slices.ContainsFunc(above, r.repeats) && (!names.forgot || names.hasAny(r)),
			telling && slices.ContainsFunc(above, r.repeatsButForForm):
			copies.add(r.Line)
			skip[r.Line] = true
		case telling, slices.ContainsFunc(above, r.repeats):
			others.add(r.Line)
		}
	}
	if copies.n > 0 {
		g.notef("skipped %v, which repeats the header", copies)
	}
	if others.n > 0 {
		g.doubtf(joinRemedy, "%v looks like a second header, whose columns may not be those of line %d", others, g.rows[h.first].Line)
	}
	return slices.DeleteFunc(rows, func(r Row) bool { return skip[r.Line] })
}

// repeats reports whether r is a copy of a header row of several cells.
func (r Row) repeats(header Row) bool {
	return len(r.Cells) > 1 && len(r.Cells) == len(header.Cells) &&
		strings.TrimPrefix(r.Cells[0], bom) == header.Cells[0] && slices.Equal(r.Cells[1:], header.Cells[1:])
}

func (r Row) repeatsButForForm(header Row) bool {
	return r.filled() > 1 && slices.EqualFunc(r.Cells[:r.extent()], header.Cells[:header.extent()],
		func(a, b string) bool { return alike.Fold(a) == alike.Fold(b) })
}
