package crowd

import (
	"crypto/sha256"
	"fmt"
	"testing"
)

// Verdicts on existing boards depend on these results. If this test fails, the
// change needs a new manifest format version, not a new digest.
func TestResultsArePinned(t *testing.T) {
	const want = "793e31f69357479d8fa3a406066733c10c8ef713a8209c107624e9932b58153e"
	digest := sha256.New()
	add := func(s scenario) {
		inputs, outputs := Sizes(s.rows, s.in, s.out)
		fmt.Fprintln(digest, inputs, outputs, Values(s.in, s.out, s.values))
	}
	d := newDice(1)
	for range 4000 {
		add(d.scenario(2+d.below(1+d.below(200)), d.below(7)))
	}
	for _, c := range naturalCases {
		for range 10 {
			s := d.scenario(naturalRows, 0)
			s.in, s.out = c.draw(d)
			add(s)
		}
	}
	// Many small queries take many rounds to rule out as holders of tight targets.
	for range 100 {
		s := d.scenario(200, 0)
		for range 10 + d.below(30) {
			s.in = append(s.in, Query{d.some(s.rows, 1), d.classes(s.rows, 2+d.below(14))})
		}
		add(s)
	}
	// These make more cohorts than the allowance covers.
	s := d.scenario(8000, 0)
	for range 16 {
		s.in = append(s.in, Query{d.some(300, 50), d.classes(s.rows, 2)})
	}
	add(s)

	if got := fmt.Sprintf("%x", digest.Sum(nil)); got != want {
		t.Errorf("the digest is %s, want %s", got, want)
	}
}
