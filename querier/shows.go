package querier

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Shows says in words what the answer to a request can tell its querier of the
// records of named inputs, such as "tells court the vote of 60 voters". A large
// crowd hides nothing if all in it voted alike. It goes by the request's rows
// and classes, and not by its answer. The words hold users' text.
func (l Lists) Shows(querier string, r protocols.Request) []string {
	if l.check() != nil || r.Check(len(l.Outputs.Rows)) != nil {
		return nil
	}
	sizes := r.ClassSizes()
	return l.byColumn(querier, func(column int) string {
		if r.Kind == policy.TraceIn {
			return l.traceInShows(r, sizes, column)
		}
		return l.traceOutShows(r, sizes, column)
	})
}

// Shows is [Lists.Shows] for a query on the board, and whoever would read its answer.
func (q *Querier) Shows(reader string, id wire.Hash) []string {
	request, _ := q.agent.Machine().Request(id)
	return q.lists.Shows(reader, request)
}

// ShowTogether is like [Lists.Shows] for several queries, whose answers can
// together tell what none tells alone. It counts the inputs that they trace in.
func (l Lists) ShowTogether(querier string, queries []policy.Query) []string {
	rows := len(l.Outputs.Rows)
	if l.check() != nil || slices.ContainsFunc(queries, func(q policy.Query) bool { return q.Check(rows) != nil }) ||
		!slices.ContainsFunc(queries, func(q policy.Query) bool { return q.Kind == policy.TraceIn }) {
		return nil
	}
	cellOf, cells := cellsOf(rows, queries)
	return l.byColumn(querier, func(column int) string {
		// The analysis is dear, and most columns have several values in every cell.
		if !slices.Contains(l.Outputs.unanimous(column, cells, func(row int) int { return int(cellOf[row]) }), true) {
			return ""
		}
		if pinned := policy.Pinned(rows, queries, l.Outputs.cell(column)); pinned > 0 {
			return "can tell {who} the {what} of up to " + l.people(pinned)
		}
		return ""
	})
}

// byColumn joins the columns of which the same is to be said. One that has a
// single value gives nothing away.
func (l Lists) byColumn(querier string, say func(column int) string) (lines []string) {
	var phrases []string
	columns := map[string][]string{}
	for c, name := range l.Outputs.Columns {
		if l.Outputs.unanimous(c, 1, func(int) int { return 0 })[0] {
			continue
		}
		if phrase := say(c); phrase != "" {
			if columns[phrase] == nil {
				phrases = append(phrases, phrase)
			}
			columns[phrase] = append(columns[phrase], name)
		}
	}
	for _, phrase := range phrases {
		lines = append(lines, strings.NewReplacer("{who}", querier, "{what}", joinSome(columns[phrase], 5)).Replace(phrase))
	}
	return lines
}

// An input's value shows if its partner's class has no other.
func (l Lists) traceInShows(r protocols.Request, sizes []int, column int) string {
	inAll, largest := 0, 0
	for class, alike := range l.Outputs.unanimous(column, len(sizes), func(row int) int { return int(r.Classes[row]) }) {
		if alike {
			inAll, largest = inAll+sizes[class], max(largest, sizes[class])
		}
	}
	switch asked := len(r.Asked); {
	case r.Proof == protocols.ByCount && asked > 1:
		if largest >= asked {
			return "can show {who} that the " + l.people(asked) + " asked about all have the same {what}, if they do"
		}
	case inAll == len(r.Classes):
		return "tells {who} the {what} of " + l.people(asked)
	case inAll > 0 && asked == 1:
		return "can tell {who} the {what} of " + l.people(1)
	case inAll > 0:
		return "can tell {who} the {what} of up to " + l.people(min(asked, inAll))
	}
	return ""
}

// A class of inputs shows as unanimous if asked outputs of one value fill it,
// with the help of the unasked ones if those all have that value too.
func (l Lists) traceOutShows(r protocols.Request, sizes []int, column int) string {
	rows, cell := len(r.Classes), l.Outputs.cell(column)
	isAsked, byValue, most := make([]uint8, rows), map[string]int{}, 0
	for _, row := range r.Asked {
		isAsked[row] = 1
		if value, readable := cell(row); readable {
			byValue[value]++
			most = max(most, byValue[value])
		}
	}
	alike := l.Outputs.unanimous(column, 2, func(row int) int { return int(isAsked[row]) })
	if r.Proof == protocols.ByCount { // which does not say which of the asked rows it counts
		if clear(byValue); !alike[1] {
			most = 0
		}
	}
	for row := 0; alike[0] && row < rows; row++ {
		if value, readable := cell(row); readable && isAsked[row] == 0 {
			most = max(most, rows-len(r.Asked)+byValue[value])
			break
		}
	}
	exposed := slices.DeleteFunc(slices.Clone(sizes), func(size int) bool { return size > most })
	switch {
	case len(exposed) == 0:
		return ""
	case slices.Max(sizes) == 1 && r.Proof != protocols.ByCount:
		return "tells {who} the {what} of " + l.people(len(r.Asked))
	case slices.Min(exposed) == 1:
		return "can tell {who} the {what} of " + l.people(1) + ", who is alone in a group"
	default:
		return fmt.Sprintf("can show {who} that a whole group of %s has the same {what}, if it does (%d of the %d groups are small enough)",
			l.people(slices.Min(exposed)), len(exposed), len(sizes))
	}
}

var personColumn = regexp.MustCompile(`^(voter|elector|member|patient|participant|respondent|student|employee|customer|user)[ _-]?(id|no|number)?$`)

// people counts inputs by what the id column calls them, where it says.
func (l Lists) people(n int) string {
	noun := "input"
	if match := personColumn.FindStringSubmatch(strings.ToLower(l.Inputs.IDColumn)); match != nil {
		noun = match[1]
	}
	return english.Counted(n, noun)
}

func joinSome(names []string, most int) string {
	if len(names) > most {
		names = append(names[:most-1:most-1], fmt.Sprintf("%d more columns", len(names)-most+1))
	}
	return english.And(names)
}
