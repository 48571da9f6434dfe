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
func (t *Table) checkIDs(entries []Entry, column string) error {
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
		errs = append(errs, t.errorf("%v has a blank id in column %s", blank, quote(column)))
	}
	if garbled.n > 0 {
		errs = append(errs, t.errorf("%v has a control character in its id", garbled))
	}
	if repeated.n > 0 {
		errs = append(errs, t.errorf("id %s is on line %d and again on line %d%s",
			quote(repeatedID), firstLine[repeatedID], repeated.line, andMore(repeated.n-1, "repeat")))
	}
	if !t.AsIs && !allPlain {
		errs = append(errs, t.checkInvisible(entries, firstLine))
	}
	return errors.Join(errs...)
}

// checkInvisible refuses an id that a character such as a zero-width space
// keeps from being a repeat, or blank. firstLine has the line of each id.
func (t *Table) checkInvisible(entries []Entry, firstLine map[string]int) error {
	for _, e := range entries {
		id := strings.TrimSpace(e.ID)
		visible := strings.TrimSpace(alike.Invisible.Key(id))
		if visible == id || firstLine[id] != e.Line {
			continue
		}
		what := fmt.Sprintf("line %d has only invisible characters for an id", e.Line)
		if other := firstLine[visible]; other > 0 {
			what = fmt.Sprintf("line %d repeats the id of line %d, but for an invisible character in %s", max(e.Line, other), min(e.Line, other), quote(id))
		} else if visible != "" {
			firstLine[visible] = e.Line
			continue
		}
		return t.errorf("%w", doubt{what, "mend the id"})
	}
	return nil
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
