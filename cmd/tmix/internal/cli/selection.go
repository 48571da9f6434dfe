package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/querier"
)

// A Selection is one SEL: all, COL=V1,V2 or @FILE.
type Selection struct {
	querier.Selector
	written string    // for COL=V1,V2, all that follows the =
	list    *listFile // for @FILE, whose ids are settled later
}

// IsEmpty reports whether it is an @FILE that lists nothing.
func (s Selection) IsEmpty() bool { return s.list != nil && s.list.empty }

// FileName names the file of an @FILE.
func (s Selection) FileName() string { return s.list.name }

func (a *App) ReadSelections(texts []string, from *Side, options table.Options) ([]Selection, error) {
	selections := make([]Selection, len(texts))
	for i, sel := range texts {
		var err error
		if path, isFile := strings.CutPrefix(sel, "@"); isFile {
			selections[i].list, err = readList(a, path, from, options)
		} else {
			selections[i], err = parseSelection(sel, from)
		}
		if err != nil {
			return nil, err
		}
	}
	return selections, nil
}

func parseSelection(sel string, from *Side) (Selection, error) {
	if strings.EqualFold(strings.TrimSpace(sel), "all") {
		return Selection{Selector: querier.Selector{All: true}}, nil
	}
	equals, quoted := -1, false
	for i := 0; i < len(sel) && equals < 0; i++ {
		if sel[i] == '"' && sel[0] == '"' {
			quoted = !quoted
		} else if sel[i] == '=' && !quoted {
			equals = i
		}
	}
	if equals <= 0 {
		return Selection{}, fmt.Errorf("%q is no selection: write all, COL=V1,V2 or @FILE", sel)
	}
	names, err := from.Resolve(sel[:equals])
	if err != nil {
		return Selection{}, err
	}
	if len(names) != 1 {
		return Selection{}, fmt.Errorf("%q must be one column, not %d", sel[:equals], len(names))
	}
	values, err := table.SplitList(sel[equals+1:])
	return Selection{Selector: querier.Selector{Column: names[0], Values: values}, written: sel[equals+1:]}, err
}

// checkCommas refuses vote=Lee, Ann where that is one value whose quotes a shell
// has taken off. Read as two, it would spend a query on another question.
func (s Selection) checkCommas(from *Side) error {
	lacks := func(value string) bool { return !from.holds(s.Column, value) }
	if len(s.Values) < 2 || lacks(s.written) || !slices.ContainsFunc(s.Values, lacks) {
		return nil
	}
	return fmt.Errorf(`%q is read as %d values, but the %s have it as one: quote it as in CSV, and again for the shell, as in '%s="%s"'`,
		s.written, len(s.Values), from.Name, cmp.Or(s.Column, from.Key()), strings.ReplaceAll(s.written, `"`, `""`))
}

// Selectors settles the selections, now that the side has its rows.
func Selectors(selections []Selection, from *Side) (all []querier.Selector, warnings []string, err error) {
	for _, s := range selections {
		if s.list != nil {
			list, err := s.list.read(from.has)
			if err != nil {
				return nil, nil, err
			}
			ids, skipped := skipHeading(list, from)
			s.Values, warnings = ids, append(warnings, skipped...)
		} else if err := s.checkCommas(from); err != nil {
			return nil, nil, err
		}
		all = append(all, s.Selector)
	}
	return all, warnings, nil
}
