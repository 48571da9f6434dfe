package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/tracemix/tmix/internal/table"
)

// A listFile is an @FILE. It is read twice: at once for its mistakes, and again
// when the ids are known, since only they tell "A-17, 1" from two columns.
type listFile struct {
	name    string
	path    string
	piped   []byte // all of a file that can be read only once
	options table.Options
	empty   bool
}

func readList(a *App, path string, from *Side, options table.Options) (*listFile, error) {
	options.IDColumn = from.IDColumn
	l := &listFile{path: path, options: options}
	if info, err := os.Stat(path); path == "-" || err == nil && !info.Mode().IsRegular() {
		pipe, err := a.Open(path)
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
	a.Console.Note(list.Notes...)
	if list.Header != "" && list.Header != from.Key() {
		a.Console.Warn(fmt.Sprintf("%s has the header %s, but is read as a list of %s, which go by %s", list.Name, list.Header, from.Name, from.Key()))
	}
	l.name, l.empty = list.Name, len(list.IDs) == 0
	return l, nil
}

func (l *listFile) read(known func(id string) bool) (*table.IDList, error) {
	return table.ReadIDs(l.path, bytes.NewReader(l.piped), l.options, known)
}

// skipHeading drops a title above the list's header, and a header that is the
// id column's own name. It never drops what could be a row's id.
func skipHeading(list *table.IDList, from *Side) (ids, warnings []string) {
	const mostLines = 10
	for i, cell := range list.IDs[:min(len(list.IDs), mostLines)] {
		if list.Header != "" || from.has(cell) {
			break
		}
		if from.isKey(cell) {
			return list.IDs[i+1:], []string{fmt.Sprintf("%s: line %d is read as the header, and the list starts below it", list.Name, list.Lines[i])}
		}
	}
	return list.IDs, nil
}
