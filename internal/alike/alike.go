// Package alike finds texts that people read as the same, though their bytes
// differ: in case, spacing, invisible characters, Unicode form, or the way a
// number is written.
//
// It serves warnings, hints and refusals to post. No verdict on a post may
// depend on it, since Unicode's tables change between versions of Go.
package alike

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"

	"github.com/tracemix/tmix/internal/english"
)

// Ways is a set of the ways in which like texts can differ.
type Ways uint8

// The ways, each alone and in the usual sets.
const (
	Invisible Ways = 1 << iota // characters that show as nothing, such as a zero-width space
	Form                       // composed or decomposed accents, and full-width letters
	SpaceKind                  // a no-break space, a tab or a line break for a space
	Spaces                     // outer and doubled spaces
	Case
	Decimals // 1.0 or +1 for 1
	Zeros    // 007 for 7

	Text = Invisible | Form | SpaceKind | Spaces | Case
	All  = Text | Decimals | Zeros
)

var names = []string{
	"invisible characters", "Unicode form", "the kind of space", "spaces", "letter case",
	"how the same number is written", "leading zeros",
}

// String reads "letter case", or "spaces and letter case".
func (w Ways) String() string {
	var list []string
	for i, name := range names {
		if w&(1<<i) != 0 {
			list = append(list, name)
		}
	}
	return english.And(list)
}

// Fold returns a key that is the same for texts that differ only in case,
// spacing, invisible characters and Unicode form.
func Fold(s string) string { return Text.Key(s) }

// Differ says in which ways a and b differ. It is 0 if they are equal, or if
// they differ in more than form.
func Differ(a, b string) Ways {
	if a == b || All.Key(a) != All.Key(b) {
		return 0
	}
	needed := All
	for way := Invisible; way <= Zeros; way <<= 1 {
		if rest := needed &^ way; rest.Key(a) == rest.Key(b) {
			needed = rest
		}
	}
	return needed
}

var (
	// A comma is a decimal mark only before .0 or .00: 1,000 and 1,2 are other things.
	idleDecimals = regexp.MustCompile(`^\+?(-?\d+)(?:\.0*|,00?|(\.\d*[1-9])0*)?$`)
	leadingZeros = regexp.MustCompile(`(^|[^\d.,:])0+(\d)`)
)

// Key returns a text that is the same for all that differ only in these ways.
func (w Ways) Key(s string) string {
	ascii := !strings.ContainsFunc(s, func(r rune) bool { return r >= utf8.RuneSelf })
	if w&Invisible != 0 && !ascii {
		s = replace(s, isInvisible, -1)
	}
	if w&Form != 0 && !ascii {
		s = norm.NFC.String(width.Fold.String(s))
	}
	if w&SpaceKind != 0 {
		s = replace(s, unicode.IsSpace, ' ')
	}
	if w&Spaces != 0 {
		for s = strings.TrimSpace(s); strings.Contains(s, "  "); {
			s = strings.ReplaceAll(s, "  ", " ")
		}
	}
	if w&Case != 0 && ascii {
		s = strings.ToLower(s)
	} else if w&Case != 0 {
		s = cases.Fold().String(s)
	}
	if w&Decimals != 0 {
		s = idleDecimals.ReplaceAllString(s, "$1$2")
	}
	if w&Zeros != 0 {
		s = leadingZeros.ReplaceAllString(s, "$1$2")
	}
	return s
}

func replace(s string, matches func(rune) bool, with rune) string {
	return strings.Map(func(r rune) rune {
		if matches(r) {
			return with
		}
		return r
	}, s)
}

func isInvisible(r rune) bool {
	const blankBraille = '\u2800'
	return r == blankBraille || unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}
