package paper

import (
	"bytes"
	"fmt"
	"math/big"
	"reflect"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// A cheat is one entry in the catalogue, which has a cheats_*_test.go for each
// family. A party with the right signing key deviates, and proves its bad values
// as an honest party proves good ones.
//
// Every equation of every proof has a cheat that no other check would stop.
// scripts/mutate finds it by its check, and confirms that.
type cheat struct {
	name string
	at   moment
	// play returns the wrong post, whose author must be blamed.
	play  func(c *cheater) wire.Draft
	check string
	// harmless is set if the fault must stop nothing. Otherwise it must end its
	// instance, and no other.
	harmless bool
}

func unmet(equation string) string { return fmt.Sprintf("equation %q does not hold", equation) }

func runCheats(t *testing.T, cheats []cheat) {
	t.Parallel()
	for _, cheat := range cheats {
		t.Run(cheat.name+": "+cheat.check, func(t *testing.T) {
			t.Parallel()
			c := cheat.at.enter(t)
			draft := cheat.play(c)
			waiting := c.machine.Waiting()
			fault := c.refused(draft, cheat.check)
			if fault.Fatal == cheat.harmless || fault.OrBoard {
				t.Fatalf("the fault is of the wrong kind: %+v", fault)
			}
			if now := c.machine.Waiting(); cheat.harmless && draft.Slot.Step != stepSignOff && !reflect.DeepEqual(now, waiting) {
				t.Fatalf("a harmless fault changed what is due from %v to %v", waiting, now)
			}
			c.wantAllToSee(fault)
			c.wantTheRestToFinish(fault)
		})
	}
}

// wantAllToSee has the auditor and each honest party read the log, whose last
// post is the wrong one, on a machine of its own.
func (w *world) wantAllToSee(fault Fault) {
	w.t.Helper()
	machines := map[string]*scheme{"the auditor": w.replay(Options{Verified: w.remembers}, w.log)}
	for name := range w.signers {
		if name != fault.Author && name != "south" { // whose machine is north's over again
			machines[name] = w.replay(w.roleOptions(name), w.log)
		}
	}
	ended := w.endedBy(fault)
	for name, m := range machines {
		faults := m.Report().Faults
		if !slices.Equal(faults, []Fault{fault}) && (len(faults) > 0 || w.buildsOn(name, fault)) {
			w.t.Fatalf("%s finds %v, not %v", name, faults, fault)
		}
		if !w.buildsOn(name, fault) {
			continue
		}
		for _, slot := range partyOn(m, name).Awaited() {
			if slices.Contains(ended, slot.Instance) {
				w.t.Fatalf("after the fault, %s is still due", slot)
			}
		}
	}
}

// buildsOn says, apart from any machine, whether a party has to check a post.
func (w *world) buildsOn(name string, fault Fault) bool {
	q := w.machine.Query(fault.Instance)
	switch roles := w.manifest.Roles(name); {
	case roles == 0:
		return true
	case roles.Has(wire.Server):
		return !w.machine.Taken(wire.Slot{Author: name, Instance: fault.Instance, Step: stepDeliver})
	case roles.Has(wire.Querier):
		return q == nil || q.Report.Querier == name
	default:
		return fault.Instance == Keys || fault.Instance == Intake
	}
}

// endedBy returns the instances that a fault must end.
func (w *world) endedBy(fault Fault) []string {
	switch {
	case !fault.Fatal:
		return nil
	case fault.Step == stepClose:
		return []string{Mix}
	case fault.Step == stepAsk:
		return []string{w.lastQuery().Name}
	case fault.Instance == Preparation:
		return []string{Preparation, w.lastQuery().Name}
	default:
		return []string{fault.Instance}
	}
}

// wantTheRestToFinish lets the honest parties go on for as long as they will.
func (w *world) wantTheRestToFinish(fault Fault) {
	w.t.Helper()
	ended, before := w.endedBy(fault), len(w.posts)
	if !slices.Contains(ended, Keys) && !slices.Contains(ended, Mix) {
		w.mix(ballots(2)[:max(0, 2-len(w.machine.Entries()))])
	}
	w.run()
	for _, post := range w.posts[before:] {
		if slices.Contains(ended, post.Post.Slot.Instance) {
			w.t.Fatalf("after the fault, %s was posted", post.Post.Slot)
		}
	}
	for _, instance := range ended {
		if status := w.machine.Status(instance); status.State != Failed || *status.Fault != fault {
			w.t.Fatalf("%v; want it failed by: %v", status, fault)
		}
	}
	for _, q := range w.machine.Queries() {
		if querier := w.parties[q.Report.Querier]; slices.Contains(ended, q.Name) {
			_, err := querier.Answer(q.Report.ID)
			wantError(w.t, err, "has no answer")
		} else {
			w.wantPlainAnswer(querier, q.Report.ID)
		}
	}
}

// posting returns a post with the given body, in the place of the honest one.
func (c *cheater) posting(fields [][]byte, err error) wire.Draft {
	c.t.Helper()
	c.must(err)
	return wire.Draft{Slot: c.next.Slot, Basis: c.next.Basis, Body: wire.EncodeFields(fields)}
}

// honestly makes the step that is due, with the cheater's turn as it now is.
func (c *cheater) honestly() ([][]byte, error) {
	t := c.turn
	return c.machine.Instance(c.next.Slot.Instance).Due().Make(engine.Turn{Server: t.server, Context: t.context, Party: t.party.Party, Seed: t.seed})
}

// honestFields returns a copy of the honest post's body.
func (c *cheater) honestFields() [][]byte {
	fields, err := wire.DecodeFields(bytes.Clone(c.next.Body))
	c.must(err)
	return fields
}

// editing plays the honest post with one field changed. Field -1 is the last.
func editing(field int, edit func(c *cheater, field []byte) []byte) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		fields := c.honestFields()
		i := (field + len(fields)) % len(fields)
		fields[i] = edit(c, fields[i])
		return c.posting(fields, nil)
	}
}

// relabelled plays the honest post under another header.
func relabelled(edit func(c *cheater, draft *wire.Draft)) func(*cheater) wire.Draft {
	return func(c *cheater) wire.Draft {
		draft := c.posting(c.honestFields(), nil)
		edit(c, &draft)
		return draft
	}
}

func signedBy(author string) func(*cheater) wire.Draft {
	return relabelled(func(_ *cheater, draft *wire.Draft) { draft.Slot.Author = author })
}

// again posts the honest post, and then plays another that is just as good.
func again(c *cheater) wire.Draft {
	c.turn.seed = oracle.NewSeed()
	second := c.posting(c.honestly())
	c.honest(c.posting(c.honestFields(), nil), nil)
	return second
}

func (c *cheater) secrets() serverSecrets { return c.turn.party.secrets() }

func randomScalars(n int) []curve.Scalar { return oracle.NewSeed().Stream("cheat").Scalars(n) }

func randomScalar() curve.Scalar { return randomScalars(1)[0] }

func randomExponents(n int) []*big.Int { return oracle.NewSeed().Stream("cheat").Ints(n, 255) }

// timesG returns the points with the first multiplied by g.
func timesG(points []curve.Point) []curve.Point {
	return slices.Concat(curve.Mul(points[:1], []curve.Point{curve.G().Point()}), points[1:])
}

// timesAt returns the list with one element multiplied by a factor.
func timesAt(list residue.List, i int, factor residue.Element) residue.List {
	group := list.Group()
	return group.Concat(list.Slice(0, i), group.ListOf(list.At(i).Mul(factor)), list.Slice(i+1, list.Len()))
}

// onePlusN adds 1 to the plaintext of a ciphertext whose second half it multiplies.
func (w *world) onePlusN() residue.Element { return w.machine.params.P.OnePlusN().Element() }
