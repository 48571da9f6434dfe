package paper

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// provedPosts has one post of each kind that ends with a proof.
var provedPosts = map[string]moment{
	"key":                 keyed.before(stepKey, "s2"),
	"complaint":           mixed.before(stepComplain, "s2"),
	"permutation":         mixed.before(stepCommit, "s2"),
	"mix shuffle":         mixed.before(stepShuffle, "s2"),
	"decryption":          mixed.before(stepDecrypt, "s2"),
	"query":               tracedIn.before(stepAsk, "court"),
	"trace in shuffle":    tracedIn.before(stepShuffle, "s2"),
	"trace in blinding":   tracedIn.before(stepBlind, "s2"),
	"trace in opening":    tracedIn.before(stepOpen, "s2"),
	"trace in delivery":   tracedIn.before(stepDeliver, "s2"),
	"preparation shuffle": prepared.before(stepShuffle, "s2"),
	"masks":               prepared.before(stepMask, "s2"),
	"trace out shuffle":   tracedOut.before(stepShuffle, "s2"),
	"trace out blinding":  tracedOut.before(stepBlind, "s2"),
	"trace out opening":   tracedOut.before(stepOpen, "s2"),
	"trace out delivery":  tracedOut.before(stepDeliver, "s2"),
	"label shuffle":       labelled.before(stepShuffle, "s2"),
	"label delivery":      labelled.before(stepDeliver, "s2"),
	"count delivery":      counted.before(stepDeliver, "s2"),
}

// everyPost adds those without one.
func everyPost() map[string]moment {
	all := map[string]moment{
		"sign-off":             mixed.before(stepSignOff, "north"),
		"close":                mixed.before(stepClose, "organiser"),
		"approval":             mixedByHand.before(stepApprove, "s2"),
		"no complaint":         mixed.before(stepComplain, "s1"),
		"trace in signatures":  tracedIn.before(stepSign, "court"),
		"trace out signatures": tracedOut.before(stepSign, "court"),
		"reveal":               revealed.before(stepReveal, "court"),
	}
	maps.Copy(all, provedPosts)
	return all
}

// changes returns a copy of a field for each value in it, with that one changed.
// A point or an element is changed to another, so that its parser cannot tell.
func changes(field []byte) [][]byte {
	if len(field) == 0 {
		return [][]byte{{0}}
	}
	var changed [][]byte
	for at := 0; at < len(field); {
		other := bytes.Clone(field)
		rest := other[at:]
		if points, err := curve.ParsePoints(rest[:min(len(rest), curve.PointSize)]); err == nil {
			at += copy(rest, curve.EncodePoints(timesG(points)...))
		} else if keys, err := curve.ParsePoints2(rest[:min(len(rest), curve.Point2Size)]); err == nil {
			at += copy(rest, curve.EncodePoints2(*keys[0].Double(&keys[0])))
		} else { // no value is shorter than this, so each is hit
			size := min(len(rest), curve.ScalarSize)
			rest[size-1] ^= 1
			at += size
		}
		changed = append(changed, other)
	}
	return changed
}

func withField(fields [][]byte, i int, field []byte) [][]byte {
	return slices.Concat(fields[:i], [][]byte{field}, fields[i+1:])
}

func TestAChangeToAnyFieldIsRefused(t *testing.T) {
	t.Parallel()
	for name, at := range everyPost() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			fields := at.enter(t).honestFields()
			refused := func(fields [][]byte, check string) {
				c := at.enter(t)
				c.refused(c.posting(fields, nil), check)
			}
			refused(fields[:len(fields)-1], "it is missing")
			refused(append(slices.Clone(fields), nil), "too many fields")
			for i, field := range fields {
				changed := changes(field)
				refused(withField(fields, i, changed[len(changed)-1]), "")
				refused(withField(fields, i, append(bytes.Clone(field), 0)), "")
			}
		})
	}
}

// judgeAside checks a body for the post that is next. A refusal changes nothing.
func (c *cheater) judgeAside(fields [][]byte) error {
	in := &engine.Body{Fields: fields}
	if c.next.Slot.Step == stepAsk {
		return c.machine.ReadQuery(new(engine.Query), c.next, in)
	}
	due := c.machine.Instance(c.next.Slot.Instance)
	return due.Due().Check(c.machine.Turn(due, c.next.Slot.Author), in)
}

func TestAChangeToAnyCommitmentOrResponseIsRefused(t *testing.T) {
	t.Parallel()
	for name, at := range provedPosts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := at.enter(t)
			fields := c.honestFields()
			last := len(fields) - 1
			for _, proof := range changes(fields[last]) {
				wantError(t, c.judgeAside(withField(fields, last, proof)), " proof: ")
			}
			c.must(c.judgeAside(fields))
		})
	}
}

func TestAChangeToAnyPartOfARowIsRefused(t *testing.T) {
	t.Parallel()
	w := keyed.fork(t)
	row := w.newSender("v0").send()
	fields, err := wire.DecodeFields(row)
	w.must(err)
	var rows [][]byte
	for i, field := range fields {
		changed := changes(field)
		if len(field) == len(fields[2]) { // the ciphertexts: once in each is enough
			changed = pick(changed, []int{1, 17, 33, 49})
		}
		for _, other := range changed {
			rows = append(rows, wire.EncodeFields(withField(fields, i, other)))
		}
	}
	for i, row := range append(rows, row) { // singly: bisecting a batch of bad rows is slow
		if verdict := w.machine.Machine.CheckRows("north", [][]byte{row}, false)[0].Err; (verdict == nil) != (i == len(rows)) {
			t.Errorf("row %d of %d changed ones gets the verdict %v", i+1, len(rows), verdict)
		}
	}
}

// Each post is made from the right secrets and lists, for another context.
func TestAProofHoldsOnlyInItsOwnContext(t *testing.T) {
	t.Parallel()
	for name, at := range provedPosts {
		if at.step == stepAsk { // TestQueryCheats has these
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := at.enter(t)
			m, slot := c.machine, c.next.Slot
			in := m.Instance(slot.Instance)
			for what, context := range map[string]oracle.Transcript{
				"mixnet":   keyedWide().machine.Context(slot.Instance, slot.Step, slot.Author, in.Digest),
				"instance": m.Context(Intake, slot.Step, slot.Author, in.Digest),
				"step":     m.Context(slot.Instance, stepRows, slot.Author, in.Digest),
				"prover":   m.Context(slot.Instance, slot.Step, "s3", in.Digest),
				"history":  m.Context(slot.Instance, slot.Step, slot.Author, in.Digest.With("post", nil)),
			} {
				c.turn.context = context
				fields, err := c.honestly()
				c.must(err)
				wantError(t, fmt.Errorf("for another %s: %w", what, c.judgeAside(fields)), "does not hold")
			}
		})
	}
}
