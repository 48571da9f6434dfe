// Package demo runs a whole mixnet on one machine, and tells what happens.
// Its parties are the real agents, on a real board, with every proof made and
// checked. The demo alone knows the plain rows, and holds each answer to them.
//
// Start with [Election], which is in story.go, or [Table]. Both play the acts
// in run.go with the parties of cast.go, and check the results with truth.go.
package demo

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tracemix/tmix/internal/render"
)

// ErrWrong marks a result that is not what the plain rows say it must be.
var ErrWrong = errors.New("the demo's check failed")

func wrong(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrWrong, fmt.Sprintf(format, args...))
}

// Options say how a demo runs.
type Options struct {
	Servers   int
	Threshold int       // 0 for the paper's scheme
	Story     io.Writer // hears what happens, a step at a time
	Archive   io.Writer // if set, gets the archive that the auditor replayed
	Audience  Audience  // may be nil
	// Progress, if set, hears how far long work has come.
	Progress func(task string, done, total int)
}

// A narrator tells a story in numbered steps.
type narrator struct {
	w     io.Writer
	steps int
}

const (
	lineWidth = 78
	indent    = "   "
)

func (n *narrator) step(title string) {
	if n.steps > 0 {
		fmt.Fprintln(n.w)
	}
	n.steps++
	fmt.Fprintf(n.w, "%d. %s\n", n.steps, title)
}

// say writes a paragraph, which may hold users' text.
func (n *narrator) say(format string, args ...any) {
	line := ""
	for _, word := range strings.Fields(render.Safe(fmt.Sprintf(format, args...))) {
		if line != "" && utf8.RuneCountInString(indent+line+word) > lineWidth {
			n.line(line)
			line = ""
		}
		line += word + " "
	}
	n.line(line)
}

// line writes a line that must not be broken.
func (n *narrator) line(text string) {
	fmt.Fprintln(n.w, indent+render.Safe(strings.TrimRight(text, " ")))
}

// command shows how a person would take the same step.
func (n *narrator) command(format string, args ...any) {
	n.line("$ " + fmt.Sprintf(format, args...))
}

// tally counts values, and lists the commonest.
func tally(values []string) string {
	const mostListed = 5
	counts := map[string]int{}
	for _, value := range values {
		counts[value]++
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	slices.SortStableFunc(distinct, func(a, b string) int { return counts[b] - counts[a] })
	var words []string
	for _, value := range distinct[:min(len(distinct), mostListed)] {
		words = append(words, fmt.Sprintf("%s (%d)", cmp.Or(value, `""`), counts[value]))
	}
	if more := len(distinct) - mostListed; more > 0 {
		words = append(words, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(words, ", ")
}
