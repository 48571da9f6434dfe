package engine

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tracemix/tmix/wire"
)

// A Fault is a wrong post, with all that another auditor needs to confirm it.
type Fault struct {
	Author   string `json:"author"` // empty if a check failed that sound proofs rule out
	Instance string `json:"instance"`
	Step     string `json:"step"`
	Position int    `json:"position"` // among the board's posts, from 1
	Check    string `json:"check"`    // the one that failed
	// Fatal is set if the fault ended its instance. Others stop nothing.
	Fatal bool `json:"fatal"`
	// OrBoard is set if the board could have made an honest post look like
	// this. Then either the board or the author lies.
	OrBoard bool `json:"or_board"`
}

func newFault(post *wire.Post, err error) *Fault {
	var disputed dispute
	return &Fault{
		Author: post.Slot.Author, Instance: post.Slot.Instance, Step: post.Slot.Step, Position: post.Position,
		Check: err.Error(), OrBoard: errors.As(err, &disputed),
	}
}

func (f *Fault) Error() string {
	culprit := f.Author + " is at fault"
	if f.OrBoard {
		culprit = "either the board or " + f.Author + " lies"
	} else if f.Author == "" {
		culprit = "nobody can be named, but a check failed"
	}
	return fmt.Sprintf("%s in post %d (%s, step %s): %s", culprit, f.Position, InstanceTitle(f.Instance), f.Step, f.Check)
}

// InstanceTitle names an instance for people: a query by the start of its id.
func InstanceTitle(instance string) string {
	var id wire.Hash
	if id.UnmarshalText([]byte(instance)) == nil {
		return "query " + id.Short()
	}
	return instance
}

// An Event is one post, for a timeline.
type Event struct {
	Position int    `json:"position"`
	Author   string `json:"author"`
	Instance string `json:"instance"`
	Step     string `json:"step"`
	Bytes    int    `json:"bytes"`
	Outcome  string `json:"outcome"` // "accepted", "late" or "fault"
}

// findings is what a machine has seen, in bounded memory.
type findings struct {
	events   []Event
	faults   []Fault
	count    int
	byAuthor map[string]int
}

// note records the judgement of a post, and returns its fault, if it is one.
func (f *findings) note(post *wire.Post, err error) *Fault {
	event := Event{post.Position, post.Slot.Author, post.Slot.Instance, post.Slot.Step, post.Size, "accepted"}
	var fault *Fault
	switch {
	case err == nil:
	case errors.Is(err, errUnfollowed):
		return nil
	case errors.Is(err, errLate):
		event.Outcome = "late"
	default:
		if !errors.As(err, &fault) {
			fault = newFault(post, err)
		}
		if f.byAuthor == nil {
			f.byAuthor = map[string]int{}
		}
		f.count++
		f.byAuthor[fault.Author]++
		if f.byAuthor[fault.Author] > MaxFaultsListed && !fault.Fatal {
			return fault
		}
		f.faults = append(f.faults, *fault)
		if fault.Position != post.Position {
			f.events[slices.IndexFunc(f.events, func(e Event) bool { return e.Position == fault.Position })].Outcome = "fault"
		} else if fault.Author != "" {
			event.Outcome = "fault"
		}
	}
	f.events = append(f.events, event)
	return fault
}
