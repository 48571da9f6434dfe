package page

import (
	"maps"
	"math"
	"slices"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

const mostBars = 6 // in one group

// crowds is a chart with a bar for each set of rows, as long as their crowd.
type crowds struct {
	Groups   []crowdGroup // none if no query is spent
	Ticks    []tick
	Together []string // what the answers can tell, however large the crowds
}

// A crowdGroup is the rows of one side to which one of the policy's limits applies.
type crowdGroup struct {
	Title     string
	Minimum   int
	MinimumAt percent
	Bars      []crowdBar
}

type crowdBar struct {
	Rows   string
	Crowd  string
	Length percent // of the least crowd among them
}

type tick struct {
	Label string
	At    percent
}

func (f *Facts) crowds() crowds {
	// Only a new query or a denial changes what is spent.
	var undenied []wire.Hash
	for _, query := range f.Queries {
		if query.State != protocols.Denied {
			undenied = append(undenied, query.ID)
		}
	}
	if f.memo.crowds == nil || !slices.Equal(undenied, f.memo.crowdsOf) {
		f.memo.crowds, f.memo.crowdsOf = new(f.analyseCrowds()), undenied
	}
	return *f.memo.crowds
}

func (f *Facts) analyseCrowds() (c crowds) {
	if len(f.Spent) == 0 {
		return c
	}
	if f.Together != nil && len(f.Spent) > 1 {
		c.Together = first(f.Together(), mostShown).Shown
	}
	rows, limits := len(f.Outputs), f.Manifest.Policy
	// The scale is logarithmic, and starts below 1 so that a crowd of one shows.
	widest := max(rows, limits.MinCrowd, limits.MinCrowdAsked)
	at := func(crowd int) percent {
		return percent(100 * math.Log(1.25*float64(crowd)) / math.Log(1.25*float64(widest)))
	}
	step := 10
	if widest < 10 {
		step = 2
	} else if widest >= 10_000 {
		step = 100 // or the labels would collide on a phone
	}
	for crowd := 1; crowd <= widest; crowd *= step {
		c.Ticks = append(c.Ticks, tick{number(crowd), at(crowd)})
	}

	all := policy.Analyse(rows, f.Spent)
	for _, side := range []struct {
		title, noun string
		askedBy     policy.Kind
		crowds      []int
	}{{"Inputs", "input", policy.TraceIn, all.Inputs}, {"Outputs", "output", policy.TraceOut, all.Outputs}} {
		unasked, asked := f.rowsByCrowd(side.crowds, side.askedBy)
		add := func(title string, rowsByCrowd map[int]int, minimum int) {
			if len(rowsByCrowd) > 0 {
				c.Groups = append(c.Groups, crowdGroup{side.title + title, minimum, at(minimum), bars(rowsByCrowd, side.noun, at)})
			}
		}
		add(" that nobody asked about", unasked, limits.MinCrowd)
		add(" that were asked about", asked, limits.MinCrowdAsked)
	}
	return c
}

// rowsByCrowd counts the rows of one side that have each crowd.
func (f *Facts) rowsByCrowd(crowds []int, askedBy policy.Kind) (unasked, asked map[int]int) {
	isAsked := make([]bool, len(crowds))
	for _, query := range f.Spent {
		if query.Kind == askedBy {
			for _, row := range query.Asked {
				isAsked[row] = true
			}
		}
	}
	unasked, asked = map[int]int{}, map[int]int{}
	for row, crowd := range crowds {
		if isAsked[row] {
			asked[crowd]++
		} else {
			unasked[crowd]++
		}
	}
	return unasked, asked
}

// bars lets neighbouring crowds share a bar, if they are many. The least, which
// matters most, always has its own.
func bars(rowsByCrowd map[int]int, noun string, at func(int) percent) (all []crowdBar) {
	sizes := slices.Sorted(maps.Keys(rowsByCrowd))
	for take := 1; len(sizes) > 0; {
		rows := 0
		for _, size := range sizes[:take] {
			rows += rowsByCrowd[size]
		}
		all = append(all, crowdBar{counted(rows, noun), span(sizes[0], sizes[take-1]), at(sizes[0])})
		sizes = sizes[take:]
		room := max(mostBars-len(all), 1)
		take = (len(sizes) + room - 1) / room
	}
	return all
}
