package page

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

const (
	mostAsked     = 6 // rows in a question
	mostDescribed = 3 // classes under it
)

// A question is a query in words. They come from the rows that the query names,
// never from the querier's account of them.
type question struct {
	Sentence string
	Groups   string // what the sentence means by a group, if it speaks of one

	classes []string
}

// question reads a whole list for each column, so it does that once for a query.
func (f *Facts) question(q protocols.QueryReport) *question {
	if f.memo.questions == nil {
		f.memo.questions = map[wire.Hash]*question{}
	}
	if f.memo.questions[q.ID] == nil {
		f.memo.questions[q.ID] = f.word(q)
	}
	return f.memo.questions[q.ID]
}

func (f *Facts) word(q protocols.QueryReport) *question {
	if q.Kind == "" {
		return &question{Sentence: q.Querier + " posted a query that cannot be read."}
	}
	noun, other, verb := "input", "output", "ended up in"
	if q.Kind == policy.TraceOut.String() {
		noun, other, verb = "output", "input", "came from"
	}
	// Of a query that the policy refused, only the numbers are kept.
	w, asked, column := new(question), counted(q.Asked, "chosen "+noun), ""
	if q.Asked == 1 {
		asked = "one chosen " + noun
	}
	request, allowed := f.Asks.Request(q.ID)
	if allowed {
		w.classes = f.Asks.DescribeClasses(request)
		asked, column = f.nameAsked(request, noun), f.columnOf(request, w.classes)
	}
	group := "a given group of " + other + "s"
	if len(w.classes) == 2 {
		group, w.Groups = "this group", sentence("the group: "+w.classes[1])
	}
	var what string
	switch {
	case q.Proof == protocols.ByCount:
		what = fmt.Sprintf("how many of %s %s %s", asked, verb, group)
	case column != "" && request.Kind == policy.TraceOut:
		what, w.Groups = fmt.Sprintf("which %s %s came from", text(60, column), asked), ""
	case column != "":
		what, w.Groups = fmt.Sprintf("for the %s of %s", text(60, column), asked), ""
	case q.Classes == len(f.Outputs):
		what, w.Groups = fmt.Sprintf("exactly which %s %s %s", other, asked, verb), ""
	case q.Classes == 2:
		what = fmt.Sprintf("whether %s %s %s", asked, verb, group)
	default:
		what = fmt.Sprintf("which of %s groups of %ss %s %s", number(q.Classes), other, asked, verb)
		if allowed {
			w.Groups = "The groups include: " + strings.Join(first(w.classes, mostDescribed).Shown, "; ") + "."
		}
	}
	w.Sentence = q.Querier + " asked " + what + "."
	return w
}

// nameAsked returns "outputs 3, 18 and 23".
func (f *Facts) nameAsked(request protocols.Request, noun string) string {
	n := len(request.Asked)
	if n == len(f.Outputs) {
		return "all " + counted(n, noun)
	}
	var keys []string
	for _, row := range first(request.Asked, mostAsked).Shown {
		keys = append(keys, f.keyOf(request.Kind, row))
	}
	if n > len(keys) {
		keys = append(keys, number(n-len(keys))+" more")
	}
	return noun + agreeing(n, " ", "s ") + inWords(keys, len(keys))
}

// keyOf names an asked row: an output by its number, an input by its id.
func (f *Facts) keyOf(kind policy.Kind, row int) string {
	if kind == policy.TraceOut {
		return strconv.Itoa(row + 1)
	}
	return text(24, f.Inputs[row].ID)
}

// columnOf returns the column that has one value for each class, if there is one.
func (f *Facts) columnOf(request protocols.Request, classes []string) string {
	names, cell := f.Manifest.Public, func(row, c int) string { return f.Inputs[row].Public[c] }
	if request.Kind == policy.TraceIn {
		names, cell = f.Manifest.Record, func(row, c int) string { return f.Outputs[row].Record[c] }
	}
	// The descriptions name the coarsest column whose groups no class splits.
	c := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(classes[0], name+" = ") })
	if c < 0 {
		return ""
	}
	values := map[string]uint16{}
	for row, class := range request.Classes {
		if earlier, seen := values[cell(row, c)]; seen && earlier != class || !seen && len(values) == len(classes) {
			return ""
		}
		values[cell(row, c)] = class
	}
	return names[c]
}
