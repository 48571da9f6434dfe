package page

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/internal/render"
)

// text makes users' text fit to show: it cuts it to most characters, and spells
// out those that would hide or reorder others. The template escapes the rest.
func text(most int, s string) string {
	characters := 0
	for i := range s {
		if characters++; characters > most {
			s = s[:i] + "…"
			break
		}
	}
	return render.Safe(s)
}

// number writes a count with its thousands apart.
func number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// counted is [english.Counted] with the thousands apart.
func counted(n int, noun string) string { return number(n) + " " + english.Noun(n, noun) }

// agreeing picks the form that goes with a count.
func agreeing(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

// sentence makes one of a clause of ours. Nothing stays nothing.
func sentence(clause string) string {
	if clause == "" {
		return ""
	}
	return strings.ToUpper(clause[:1]) + clause[1:] + "."
}

// span writes a range of counts.
func span(least, most int) string {
	if least == most {
		return number(least)
	}
	return number(least) + "–" + number(most)
}

// inWords returns "a, b and c", or with too many, "a, b and 7 more".
func inWords(items []string, most int) string {
	if len(items) > most {
		items = append(slices.Clone(items[:most]), number(len(items)-most)+" more")
	}
	return english.And(items)
}

// A percent is a place or length in a chart, as SVG takes it.
type percent float64

func share(part, whole int) percent { return 100 * percent(part) / percent(whole) }

func (p percent) String() string { return fmt.Sprintf("%.4g%%", float64(p)) }

// some is part of a list.
type some[T any] struct {
	Shown   []T
	LeftOut int
}

func first[T any](all []T, most int) some[T] {
	n := min(len(all), most)
	return some[T]{all[:n], len(all) - n}
}

// pick keeps the items that pass the first test, then those that pass the next,
// and then any, while there is room. They stay in the list's own order.
func pick[T any](all []T, most int, tests ...func(T) bool) some[T] {
	kept := map[int]bool{}
	for _, passes := range append(tests, func(T) bool { return true }) {
		for i := 0; i < len(all) && len(kept) < most; i++ {
			if passes(all[i]) {
				kept[i] = true
			}
		}
	}
	picked := some[T]{LeftOut: len(all) - len(kept)}
	for _, i := range slices.Sorted(maps.Keys(kept)) {
		picked.Shown = append(picked.Shown, all[i])
	}
	return picked
}

// A count is how often a value occurs.
type count struct {
	Value string
	Count int
}

func commonestFirst(counts map[string]int) []count {
	var all []count
	for _, value := range slices.Sorted(maps.Keys(counts)) {
		all = append(all, count{value, counts[value]})
	}
	slices.SortStableFunc(all, func(a, b count) int { return cmp.Compare(b.Count, a.Count) })
	return all
}
