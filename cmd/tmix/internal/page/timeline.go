package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/protocols"
)

// With more posts than this, neighbours share a column of the chart.
const mostColumns = 120

// The kinds of mark, which are also classes in page.css. Where posts share a
// mark, the later kind shows, so that nothing hides a fault.
var markKinds = []string{"claim", "late", "intake", "keys", "mix", "queries", "doubt", "fault"}

// A timeline places posts by their position in the log: the board has no clock.
type timeline struct {
	Lanes     []*lane
	Legend    []legend
	PerColumn int // the most posts in one
}

type lane struct {
	Name    string
	AtFault bool
	Awaited bool
	Posts   int
	Marks   []mark

	columns []cell
}

// A cell is one party's posts in one column.
type cell struct {
	kind  int // in markKinds
	posts int
	last  protocols.Event
}

type mark struct {
	Kind     string
	X, Width percent
	Title    string // only where the mark is one post
}

type legend struct{ Kind, Label string }

// markKind takes the positions of the posts whose failure proves nothing against their authors.
func markKind(event protocols.Event, doubts map[int]bool) int {
	kind := "queries" // and their preparation
	switch {
	case doubts[event.Position]:
		kind = "doubt"
	case event.Outcome != "fault" && strings.HasPrefix(event.Step, "claim-"):
		kind = "claim"
	case event.Outcome != "accepted":
		kind = event.Outcome
	case event.Instance == protocols.Keys, event.Instance == protocols.Intake, event.Instance == protocols.Mix:
		kind = event.Instance
	}
	return slices.Index(markKinds, kind)
}

func (f *Facts) timeline() timeline {
	doubts := map[int]bool{}
	for _, fault := range f.Faults {
		doubts[fault.Position] = fault.OrBoard || fault.Author == ""
	}
	slots := max(f.Posts, 1)
	columns := min(slots, mostColumns)
	t := timeline{PerColumn: (slots + columns - 1) / columns, Legend: f.legend(doubts)}

	listed, awaited := f.listedParties(), f.awaited()
	byName := map[string]*lane{}
	for _, id := range listed.Shown {
		byName[id.Name] = &lane{Name: id.Name, AtFault: f.atFault(id.Name), columns: make([]cell, columns)}
		t.Lanes = append(t.Lanes, byName[id.Name])
	}
	others := &lane{Name: counted(listed.LeftOut, "other"), columns: make([]cell, columns)}
	if listed.LeftOut > 0 {
		t.Lanes = append(t.Lanes, others)
	}
	laneOf := func(name string) *lane {
		if l := byName[name]; l != nil {
			return l
		}
		return others
	}

	for _, name := range awaited {
		laneOf(name).Awaited = true
	}
	for _, event := range f.Timeline {
		l := laneOf(event.Author)
		c := &l.columns[(event.Position-1)*columns/slots]
		c.kind, c.last = max(c.kind, markKind(event, doubts)), event
		c.posts++
	}
	for _, l := range t.Lanes {
		l.draw(t.PerColumn == 1)
	}
	return t
}

// draw makes a mark for each post, or else for each run of like columns.
func (l *lane) draw(singly bool) {
	width := share(1, len(l.columns))
	for i, c := range l.columns {
		switch {
		case c.posts == 0:
		case singly:
			title := fmt.Sprintf("Post %d: %s, step %s", c.last.Position, protocols.InstanceTitle(c.last.Instance), c.last.Step)
			l.Marks = append(l.Marks, mark{markKinds[c.kind], percent(i) * width, width, title})
		case i > 0 && l.columns[i-1].posts > 0 && l.columns[i-1].kind == c.kind:
			l.Marks[len(l.Marks)-1].Width += width
		default:
			l.Marks = append(l.Marks, mark{Kind: markKinds[c.kind], X: percent(i) * width, Width: width})
		}
		l.Posts += c.posts
	}
}

// legend explains the kinds of mark that occur, and says where each phase lies.
func (f *Facts) legend(doubts map[int]bool) (entries []legend) {
	earliest, latest := map[string]int{}, map[string]int{}
	for _, event := range f.Timeline {
		kind := markKinds[markKind(event, doubts)]
		if latest[kind] = event.Position; earliest[kind] == 0 {
			earliest[kind] = event.Position
		}
	}
	for _, phase := range []legend{{"keys", "Making keys"}, {"intake", "Taking rows"}, {"mix", "Mixing"}, {"queries", "Queries"}} {
		if earliest[phase.Kind] > 0 {
			entries = append(entries, legend{phase.Kind, phase.Label + " (" + span(earliest[phase.Kind], latest[phase.Kind]) + ")"})
		}
	}
	for _, outcome := range []legend{{"claim", "Claim to a step"}, {"late", "Too late to count"}, {"doubt", "Cannot be checked"}, {"fault", "Wrong post"}} {
		if earliest[outcome.Kind] > 0 {
			entries = append(entries, outcome)
		}
	}
	if len(f.awaited()) > 0 {
		entries = append(entries, legend{"awaited", "Awaited"})
	}
	return entries
}
