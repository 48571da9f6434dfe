package page

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

const mostUnfinished = 3

// A phase is one stretch of the way from keys to result.
type phase struct {
	Name  string
	State string // "done", "now", "stopped" or "to come"
}

func (f *Facts) phases() []phase {
	phases := []phase{{Name: "Making keys"}, {Name: "Taking rows"}, {Name: "Mixing"}, {Name: "Result"}}
	at, state := slices.Index([]string{protocols.Keys, protocols.Intake, protocols.Mix}, f.Phase), "now"
	switch {
	case f.mixed():
		at = len(phases)
	case f.Stopped != "":
		at, state = 2, "stopped"
		if strings.HasPrefix(f.Stopped, protocols.Keys) {
			at = 0
		}
	}
	for i := range phases {
		switch {
		case i < at:
			phases[i].State = "done"
		case i == at:
			phases[i].State = state
		default:
			phases[i].State = "to come"
		}
	}
	return phases
}

// waiting is empty where those who seem awaited may long have posted.
func (f *Facts) waiting() []protocols.Status {
	if f.Announced.FallsShort() || view.SortFaults(f.Report).Derailed() {
		return nil
	}
	return f.Waiting
}

// awaited returns each party that some step waits for.
func (f *Facts) awaited() (names []string) {
	seen := map[string]bool{}
	for _, status := range f.waiting() {
		for _, name := range status.Awaited {
			if !seen[name] {
				seen[name], names = true, append(names, name)
			}
		}
	}
	return names
}

func (f *Facts) waitingFor() string {
	var steps []string
	for _, status := range first(f.waiting(), mostUnfinished).Shown {
		if who := dueFrom(status); !slices.Contains(steps, who) {
			steps = append(steps, who)
		}
	}
	if steps == nil {
		return ""
	}
	return "Waiting for " + strings.Join(steps, "; and for ") + "."
}

// dueFrom tells the parties that must all post from those of whom some must.
func dueFrom(status protocols.Status) string {
	who := inWords(status.Awaited, mostNames)
	if status.Needed == 0 || status.Needed >= len(status.Awaited) {
		return who
	}
	return "any " + agreeing(status.Needed, "one", number(status.Needed)) + " of " + who
}

// unfinished says what each waiting instance needs.
func (f *Facts) unfinished() (sentences []string) {
	waiting := first(f.waiting(), mostUnfinished)
	for _, status := range waiting.Shown {
		sentences = append(sentences, needs(status))
	}
	if waiting.LeftOut > 0 {
		sentences = append(sentences, "Also unfinished: "+counted(waiting.LeftOut, "more query")+".")
	}
	return sentences
}

func needs(status protocols.Status) string {
	title, who := protocols.InstanceTitle(status.Instance), dueFrom(status)
	if status.NeedsApproval() {
		return fmt.Sprintf("Unfinished: %s, which needs the approval of the operators of %s.", title, who)
	}
	return fmt.Sprintf("Unfinished: %s, where the step “%s” is due from %s.", title, status.Step, who)
}
