package table

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/tracemix/tmix/internal/alike"
)

// checkIDs reports each kind of bad id once. Ids that differ only in outer
// spaces are repeats, since nobody could tell them apart in a list.
func (t *Table) checkIDs(entries []Entry, name string, columns []int) error {
	var blank, garbled, repeated tally
	var repeatedID string
	firstLine := make(map[string]int, len(entries))
	allPlain := true
	for _, e := range entries {
		plain := isPlainASCII(e.ID)
		allPlain = allPlain && plain
		switch id := strings.TrimSpace(e.ID); {
		case id == "":
			blank.add(e.Line)
		case !plain && strings.ContainsFunc(e.ID, isUnprintable):
			garbled.add(e.Line)
		case firstLine[id] == 0:
			firstLine[id] = e.Line
		default:
			if repeated.add(e.Line); repeated.n == 1 {
				repeatedID = id
			}
		}
	}
	var errs []error
	if blank.n > 0 {
		errs = append(errs, t.errorf("%v has a blank id in column %s", blank, quote(name)))
	}
	if garbled.n > 0 {
		errs = append(errs, t.errorf("%v has a control character in its id", garbled))
	}
	if repeated.n > 0 {
		errs = append(errs, t.errorf("id %s is on line %d and again on line %d%s",
			quote(repeatedID), firstLine[repeatedID], repeated.line, andMore(repeated.n-1, "repeat")))
	}
	if !t.AsIs && !allPlain {
		if d, found := t.findDisguised(columns); found {
			errs = append(errs, t.errorf("%w", d))
		}
	}
	return errors.Join(errs...)
}

// findDisguised finds an id that a character such as a zero-width space keeps
// from being a repeat, or blank.
func (t *Table) findDisguised(columns []int) (_ doubt, found bool) {
	const remedy = "mend the id"
	first := map[string]Row{}
	for _, r := range t.Rows {
		id := strings.TrimSpace(r.id(columns))
		visible := strings.TrimSpace(alike.Invisible.Key(id))
		earlier, seen := first[visible]
		switch other := strings.TrimSpace(earlier.id(columns)); {
		case visible == "" && id != "":
			return doubt{fmt.Sprintf("line %d has only invisible characters for an id", r.Line), remedy}, true
		case !seen:
			first[visible] = r
		case id != other:
			return doubt{fmt.Sprintf("line %d repeats the id of line %d, but for an invisible character: %s and %s", r.Line, earlier.Line, quote(id), quote(other)), remedy}, true
		}
	}
	return doubt{}, false
}

func isPlainASCII(s string) bool {
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}

// isUnprintable reports whether CSV output spells r as an escape. An id with
// such a character could not be read back from a list.
func isUnprintable(r rune) bool {
	return unicode.IsControl(r) && r != '\t' && r != '\n' && r != '\r' ||
		'\u2028' <= r && r <= '\u202e' || '\u2066' <= r && r <= '\u2069'
}
