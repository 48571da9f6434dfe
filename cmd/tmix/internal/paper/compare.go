package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/alike"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols"
)

// A Comparison is what the outputs and the paper records disagree on.
type Comparison struct {
	Disputes  []Dispute     // in the order of the outputs
	Unmatched []table.Entry // the paper records that have no output

	// FormOnly counts the outputs that differ from paper in nothing but form,
	// whether or not they are among the disputes. Ways says how.
	FormOnly int
	Ways     alike.Ways
}

// A Dispute is an output that the paper does not bear out.
type Dispute struct {
	Row        int // among the outputs, from 0
	Key        string
	Difference string // in words, with the cells as they are written
}

// Compare matches each output with the paper record that has its key. With
// ignoreForm, cells and keys that differ only in form count as equal.
func (p *Records) Compare(outputs []protocols.Output, ignoreForm bool) Comparison {
	uses := map[string]int{}
	for _, output := range outputs {
		if !output.Unreadable {
			uses[strings.TrimSpace(output.Record[p.key])]++
		}
	}
	onPaper := p.match(uses)
	var c Comparison
	matched := map[int]bool{}
	for row, output := range outputs {
		key := strings.TrimSpace(output.Record[p.key])
		var found []difference
		switch entry := onPaper[key]; {
		case output.Unreadable:
			found = []difference{{words: "unreadable"}}
		case entry == nil:
			found = []difference{{words: "no paper record"}}
		default:
			found = p.differences(output.Record, entry)
			matched[entry.Line] = ignoreForm || key == strings.TrimSpace(entry.ID)
		}
		if !output.Unreadable && uses[key] > 1 {
			found = slices.Insert(found, 0, difference{words: fmt.Sprintf("repeated key, in %d outputs", uses[key])})
		}
		c.add(Dispute{Row: row, Key: output.Record[p.key]}, found, ignoreForm)
	}
	for _, entry := range p.entries {
		if !matched[entry.Line] {
			c.Unmatched = append(c.Unmatched, entry)
		}
	}
	return c
}

// match finds the paper records of the outputs' keys. A key that is not on
// paper as written gets the record whose key is like it, if neither has a rival.
func (p *Records) match(uses map[string]int) map[string]*table.Entry {
	onPaper, spare := map[string]*table.Entry{}, map[string][]*table.Entry{}
	for i := range p.entries {
		entry := &p.entries[i]
		if key := strings.TrimSpace(entry.ID); uses[key] > 0 {
			onPaper[key] = entry
		} else {
			like := alike.All.Key(key)
			spare[like] = append(spare[like], entry)
		}
	}
	wanting := map[string][]string{}
	for key := range uses {
		if onPaper[key] == nil {
			like := alike.All.Key(key)
			wanting[like] = append(wanting[like], key)
		}
	}
	for like, keys := range wanting {
		if len(keys) == 1 && len(spare[like]) == 1 {
			onPaper[keys[0]] = spare[like][0]
		}
	}
	return onPaper
}

// A difference is one thing that is wrong with an output.
type difference struct {
	words string
	form  alike.Ways // 0 if it is more than one of form
}

func (p *Records) differences(record []string, paper *table.Entry) (found []difference) {
	if key := strings.TrimSpace(paper.ID); key != strings.TrimSpace(record[p.key]) {
		form := alike.Differ(strings.TrimSpace(record[p.key]), key)
		found = append(found, difference{fmt.Sprintf("no paper record (but [%s] differs only in %v)", key, form), form})
	}
	for i, c := range p.has {
		if c == p.key || record[c] == paper.Record[i] {
			continue
		}
		d := difference{fmt.Sprintf("%s is [%s] but [%s] on paper", p.columns[c], record[c], paper.Record[i]), alike.Differ(record[c], paper.Record[i])}
		if d.form == alike.Form {
			d.words += " (the same letters in another Unicode form)"
		} else if d.form != 0 {
			d.words += fmt.Sprintf(" (they differ only in %v)", d.form)
		}
		found = append(found, d)
	}
	return found
}

func (c *Comparison) add(dispute Dispute, found []difference, ignoreForm bool) {
	formOnly := found != nil && !slices.ContainsFunc(found, func(d difference) bool { return d.form == 0 })
	if formOnly {
		c.FormOnly++
	}
	var words []string
	for _, d := range found {
		if formOnly {
			c.Ways |= d.form
		}
		if d.form == 0 || !ignoreForm {
			words = append(words, d.words)
		}
	}
	if words != nil {
		dispute.Difference = strings.Join(words, "; ")
		c.Disputes = append(c.Disputes, dispute)
	}
}
