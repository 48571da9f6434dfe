package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"github.com/tracemix/tmix/internal/alike"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/wire"
)

// A Roll is the ids that may be counted.
type Roll struct {
	Name string
	ids  []string // their keys, sorted
}

// ReadRoll reads the first column of the table that --roll names. It returns
// nil, a roll that has every id, if the flag is not given.
func (a *App) ReadRoll(path *string, manifest *wire.Manifest, options table.Options) (*Roll, error) {
	switch {
	case path == nil:
		return nil, nil
	case *path == "": // a script's empty variable must not turn the check off
		return nil, errors.New("--roll needs the name of a table")
	case manifest.IDColumn == "":
		return nil, errors.New("--roll cannot be used: this mixnet has no id column, so its ids are random")
	}
	stdin, err := a.input(*path)
	if err != nil {
		return nil, err
	}
	options.IDColumn = manifest.IDColumn
	list, err := table.ReadIDs(*path, stdin, options, func(string) bool { return false })
	if err != nil {
		return nil, fmt.Errorf("--roll: %w", err)
	}
	a.Console.Note(list.Notes...)
	ids := list.IDs
	if len(ids) > 0 && list.Header == "" && alike.Fold(ids[0]) == alike.Fold(manifest.IDColumn) {
		ids = ids[1:]
	}
	if len(ids) == 0 {
		return nil, fmt.Errorf("--roll: %s is empty: it lists no ids", list.Name)
	}
	for i := range ids {
		ids[i] = rollKey(ids[i])
	}
	slices.Sort(ids)
	return &Roll{list.Name, ids}, nil
}

// AddRollFlag adds --roll. path stays nil unless the flag is given.
func AddRollFlag(cmd *cobra.Command, path **string, usage string) {
	cmd.Flags().Func("roll", usage, func(value string) error {
		*path = &value
		return nil
	})
}

// Lacks reports whether an id is missing from the roll.
func (r *Roll) Lacks(id string) bool {
	if r == nil {
		return false
	}
	_, found := slices.BinarySearch(r.ids, rollKey(id))
	return !found
}

// A roll comes from another program than the ballots, which may pad ids or compose accents otherwise.
func rollKey(id string) string { return norm.NFC.String(strings.TrimSpace(id)) }
