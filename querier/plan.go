package querier

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// A Question is a query in the words of the tables.
type Question struct {
	Kind policy.Kind
	// Ask chooses inputs for a trace in, and outputs for a trace out.
	Ask []Selector
	// Either Set chooses rows of the other side, and the answers are "yes" and
	// "no"; or By names its columns, and the answers are their values.
	Set []Selector
	By  []string
	// Proof, if empty, is by signature, or by label where the mixnet has a
	// threshold. A count needs a Set.
	Proof protocols.Proof
}

// A Plan is a question made into rows and classes.
type Plan struct {
	protocols.Request
	// Plain, if not nil, is the answer. Only one class has rows, so anyone can
	// tell it, and the Request is not fit to post.
	Plain *Result
	// Warnings are for the person who asks.
	Warnings []string
}

// A Result is the answer to a question.
type Result struct {
	// Key is "id" or "row". Keys holds it for each asked row, in list order.
	Key  string
	Keys []string
	// Answers holds "yes", "no" or the group, for each of them. A count has none.
	Answers []string
	// Count is the number of partners in the set.
	Count int
}

const unreadableGroup = "(unreadable)"

func (l Lists) sides(kind policy.Kind) (asked, classed Side) {
	if kind == policy.TraceIn {
		return l.Inputs, l.Outputs
	}
	return l.Outputs, l.Inputs
}

// Plan chooses a question's rows. It posts nothing.
func (l Lists) Plan(question Question) (*Plan, error) {
	switch {
	case question.Kind != policy.TraceIn && question.Kind != policy.TraceOut:
		return nil, errors.New("a question traces in or out")
	case (len(question.Set) == 0) == (len(question.By) == 0):
		return nil, errors.New("a question needs either a set or columns to group by")
	case question.Proof == protocols.ByCount && len(question.Set) == 0:
		return nil, errors.New("a count needs a set")
	case !slices.Contains([]protocols.Proof{"", protocols.BySignature, protocols.ByLabel, protocols.ByCount}, question.Proof):
		return nil, fmt.Errorf("unknown proof %q: it must be signature, label or count", question.Proof)
	}
	if err := l.check(); err != nil {
		return nil, err
	}
	askedSide, classedSide := l.sides(question.Kind)
	plan := &Plan{}
	plan.Kind, plan.Proof = question.Kind, cmp.Or(question.Proof, l.Outputs.defaultProof, protocols.BySignature)

	asked, warnings, err := askedSide.Choose(question.Ask)
	if err != nil {
		return nil, err
	}
	for row := range asked {
		if asked[row] {
			plan.Asked = append(plan.Asked, row)
		}
	}
	if len(plan.Asked) == 0 {
		return nil, errors.New(strings.Join(append([]string{"the asked set is empty: no row is chosen"}, warnings...), "; "))
	}
	plan.Warnings = warnings
	if len(question.Set) > 0 {
		err = plan.classBySet(classedSide, question.Set)
	} else {
		err = plan.classByGroups(classedSide, question.By)
	}
	if err != nil {
		return nil, err
	}
	if only := plan.Classes[0]; slices.Min(plan.Classes) == slices.Max(plan.Classes) {
		answer := &protocols.Answer{Count: int(only) * len(plan.Asked)}
		if plan.Proof != protocols.ByCount {
			answer.Classes = slices.Repeat([]int{int(only)}, len(plan.Asked))
		}
		plan.Plain, err = l.result(plan.Request, answer)
	}
	return plan, err
}

func (p *Plan) classBySet(side Side, set []Selector) error {
	chosen, warnings, err := side.Choose(set)
	p.Warnings, p.Classes = append(p.Warnings, warnings...), make([]uint16, len(chosen))
	for row := range chosen {
		if chosen[row] {
			p.Classes[row] = 1
		}
	}
	return err
}

func (p *Plan) classByGroups(side Side, by []string) error {
	columns, err := side.columns(by)
	if err != nil {
		return err
	}
	p.By, p.Classes = by, make([]uint16, len(side.Rows))
	classOf := map[string]uint16{}
	var group []byte
	for row := range p.Classes {
		// With lengths, so that groups stay apart even where their names run together.
		group = group[:0]
		for _, c := range columns {
			if !c.has(row) {
				group = group[:0]
				break
			}
			cell := c.cell(row)
			group = append(binary.AppendUvarint(group, uint64(len(cell))), cell...)
		}
		class, seen := classOf[string(group)]
		if !seen {
			if len(classOf) == wire.MaxClasses {
				return fmt.Errorf("too many groups: a query has at most %d classes", wire.MaxClasses)
			}
			class = uint16(len(classOf))
			classOf[string(group)] = class
		}
		p.Classes[row] = class
	}
	return nil
}

func (s Side) columns(names []string) ([]column, error) {
	columns := make([]column, len(names))
	for i, name := range names {
		var err error
		if columns[i], err = s.column(name); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

// groupOf returns a row's cells, or nil if it is unreadable.
func groupOf(columns []column, row int) []string {
	var cells []string
	for _, c := range columns {
		if !c.has(row) {
			return nil
		}
		cells = append(cells, c.cell(row))
	}
	return cells
}

// result puts names to an answer.
func (l Lists) result(request protocols.Request, answer *protocols.Answer) (*Result, error) {
	askedSide, classedSide := l.sides(request.Kind)
	result := &Result{Key: askedSide.Key(), Count: answer.Count}
	names := map[int]string{0: "no", 1: "yes"}
	if len(request.By) > 0 {
		columns, err := classedSide.columns(request.By)
		if err != nil {
			return nil, err
		}
		names, result.Count = map[int]string{}, 0
		for row, class := range request.Classes {
			if _, named := names[int(class)]; named {
				continue
			}
			names[int(class)] = unreadableGroup
			if cells := groupOf(columns, row); cells != nil {
				names[int(class)] = strings.Join(cells, "/")
			}
		}
	}
	for _, row := range request.Asked {
		result.Keys = append(result.Keys, askedSide.KeyOf(row))
	}
	for _, class := range answer.Classes {
		name, named := names[class]
		if !named { // a request made by hand, with more classes than a set has
			name = fmt.Sprintf("class %d", class)
		}
		result.Answers = append(result.Answers, name)
	}
	return result, nil
}
