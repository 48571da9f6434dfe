package paper_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/internal/paper"
)

// BenchmarkBadRows checks one post, in which every so many rows have a wrong
// last response.
func BenchmarkBadRows(b *testing.B) {
	terms := enginetest.Terms(0, 2)
	terms.Modulus = residue.DefaultModulus().Bytes()
	w := enginetest.New(b, paper.New, terms)
	w.Run()
	good := w.Encrypt("north", enginetest.Ballots(0, engine.MaxSubmissionRows)...)
	for _, placing := range []struct {
		name  string
		every int
	}{{"none", len(good) + 1}, {"one", len(good)}, {"every 32nd", 32}, {"all", 1}} {
		rows := slices.Clone(good)
		for i := placing.every - 1; i < len(rows); i += placing.every {
			rows[i] = bytes.Clone(rows[i])
			rows[i][len(rows[i])-1] ^= 1
		}
		b.Run(placing.name, func(b *testing.B) {
			for b.Loop() {
				for i, err := range w.CheckEncrypted("north", rows) {
					if (err != nil) != ((i+1)%placing.every == 0) {
						b.Fatalf("row %d: %v", i, err)
					}
				}
			}
		})
	}
}
