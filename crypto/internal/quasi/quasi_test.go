package quasi_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/bbs"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

// A batch is what both schemes verify, apart from the messages.
type batch struct {
	keys       []curve.Point2
	classes    []uint16
	signatures []curve.Point
}

// Both schemes refuse through this package, so one list of cheats serves them.
func TestRefusals(t *testing.T) {
	random := oracle.New("test").Stream("values")
	secrets, classes := random.Scalars(3), []uint16{0, 0, 1, 2, 1}
	// Rows 0 and 1 share a class and c, so that errors in them would cancel
	// under equal weights.
	values := random.Scalars(len(classes))
	values[1] = values[0]
	m := bbs.NewMessages(oracle.New("list"), curve.U(len(classes)))
	m.C[1] = m.C[0]

	const invalid = "a signature does not verify under the key of its class"
	g := curve.G().Point()
	cheats := []struct {
		name, reason string
		cheat        func(b *batch)
	}{
		{"wrong class", invalid, func(b *batch) { b.classes[4] = 2 }},
		{"keys swapped", invalid, func(b *batch) { b.keys[0], b.keys[1] = b.keys[1], b.keys[0] }},
		{"another row's signature", invalid, func(b *batch) { b.signatures[2], b.signatures[4] = b.signatures[4], b.signatures[2] }},
		{"placeholder g", invalid, func(b *batch) { b.signatures[3] = g }},
		{"placeholder 1", invalid, func(b *batch) { b.signatures[0] = curve.Point{} }},
		{"only placeholders", invalid, func(b *batch) { clear(b.signatures) }},
		{"errors that cancel", invalid, func(b *batch) {
			b.signatures[0].Add(&b.signatures[0], &g)
			b.signatures[1].Sub(&b.signatures[1], &g)
		}},
		{"unknown class", "a class has no key", func(b *batch) { b.classes[0] = 3 }},
		{"a signature short", "each row needs one class and one signature", func(b *batch) { b.signatures = b.signatures[1:] }},
		{"a class short", "each row needs one class and one signature", func(b *batch) { b.classes = b.classes[1:] }},
	}
	for name, scheme := range map[string]struct {
		signatures []curve.Point
		verify     func(b batch) error
	}{
		"BB":   {bb.Sign(secrets, classes, values), func(b batch) error { return bb.Verify(b.keys, b.classes, values, b.signatures) }},
		"BBS+": {bbs.Sign(secrets, classes, m), func(b batch) error { return bbs.Verify(b.keys, b.classes, m, b.signatures) }},
	} {
		honest := func() batch {
			return batch{bb.PublicKeys(secrets), slices.Clone(classes), slices.Clone(scheme.signatures)}
		}
		if err := scheme.verify(honest()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for _, c := range cheats {
			b := honest()
			c.cheat(&b)
			if err := scheme.verify(b); err == nil || !strings.Contains(err.Error(), c.reason) {
				t.Errorf("%s, %s: got error %v, want %q", name, c.name, err, c.reason)
			}
		}
	}
}
