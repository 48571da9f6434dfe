package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/querier"
)

// A selection is one SEL: all, COL=V1,V2 or @FILE.
type selection struct {
	querier.Selector
	list *listFile // for @FILE, whose ids are settled later
}

func (s selection) isEmpty() bool { return s.list != nil && s.list.empty }

func (a *app) readSelections(texts []string, from *side, options table.Options) ([]selection, error) {
	selections := make([]selection, len(texts))
	for i, sel := range texts {
		var err error
		if path, isFile := strings.CutPrefix(sel, "@"); isFile {
			selections[i].list, err = a.readList(path, from, options)
		} else {
			selections[i].Selector, err = parseSelector(sel, from)
		}
		if err != nil {
			return nil, err
		}
	}
	return selections, nil
}

func parseSelector(sel string, from *side) (querier.Selector, error) {
	if strings.EqualFold(strings.TrimSpace(sel), "all") {
		return querier.Selector{All: true}, nil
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
		return querier.Selector{}, fmt.Errorf("%q is no selection: write all, COL=V1,V2 or @FILE", sel)
	}
	names, err := from.columns(sel[:equals])
	if err != nil {
		return querier.Selector{}, err
	}
	if len(names) != 1 {
		return querier.Selector{}, fmt.Errorf("%q must be one column, not %d", sel[:equals], len(names))
	}
	values, err := table.SplitList(sel[equals+1:])
	return querier.Selector{Column: names[0], Values: values}, err
}

// A listFile is an @FILE. It is read twice: at once for its mistakes, and again
// when the ids are known, since only they tell "A-17, 1" from two columns.
type listFile struct {
	name    string
	path    string
	piped   []byte // all of a file that can be read only once
	options table.Options
	empty   bool
}

func (a *app) readList(path string, from *side, options table.Options) (*listFile, error) {
	l := &listFile{path: path, options: options}
	if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
		pipe, err := a.open(path)
		if err == nil {
			l.piped, err = io.ReadAll(pipe)
		}
		if err != nil {
			return nil, err
		}
		l.path = "-"
	}
	list, err := l.read(func(string) bool { return false })
	if err != nil {
		return nil, err
	}
	a.console.note(list.Notes...)
	if list.Header != "" && list.Header != from.Key() {
		a.console.warn(fmt.Sprintf("%s has the header %s, but is read as a list of %s, which go by %s", list.Name, list.Header, from.name, from.Key()))
	}
	l.name, l.empty = list.Name, len(list.IDs) == 0
	return l, nil
}

func (l *listFile) read(known func(id string) bool) (*table.IDList, error) {
	return table.ReadIDs(l.path, bytes.NewReader(l.piped), l.options, known)
}

// selectors settles the selections, now that the side has its rows.
func selectors(selections []selection, from *side) ([]querier.Selector, error) {
	var all []querier.Selector
	for _, s := range selections {
		if s.list != nil {
			list, err := s.list.read(from.has)
			if err != nil {
				return nil, err
			}
			s.Values = list.IDs
		}
		all = append(all, s.Selector)
	}
	return all, nil
}
