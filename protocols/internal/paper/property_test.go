package paper

import (
	"flag"
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Each case is a whole mixnet, so few are run, and always the same. The flags
// -rapid.checks and -rapid.seed give others.
func init() {
	for name, value := range map[string]string{"rapid.checks": "8", "rapid.seed": "2024", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// drawRequest draws asked rows and at most that many classes, none of them empty.
func drawRequest(t *rapid.T, kind policy.Kind, rows, classes int) Request {
	r := request(kind, BySignature, rapid.SliceOfNDistinct(rapid.IntRange(0, rows-1), 1, rows, rapid.ID).Draw(t, "asked"))
	slices.Sort(r.Asked)
	classes = rapid.IntRange(2, min(classes, rows)).Draw(t, "classes")
	for row := range rows {
		if row >= classes {
			row = rapid.IntRange(0, classes-1).Draw(t, "class")
		}
		r.Classes = append(r.Classes, uint16(row))
	}
	r.Classes = rapid.Permutation(r.Classes).Draw(t, "class of each row")
	return r
}

func TestOutputsAreTheInputsAndAnswersThePlainOnes(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		blocks := rapid.IntRange(1, 3).Draw(t, "blocks")
		room := blocks*wire.BlockBytes - wire.SaltBytes
		w := newWorld(t, rapid.IntRange(2, 4).Draw(t, "servers"), func(terms *wire.Terms) {
			terms.Record, terms.RecordBytes = []string{"vote", "note"}, room
		})
		cell := rapid.OneOf(
			rapid.SampledFrom([]string{"", "yes", "\x00\x00yes\x00", strings.Repeat("x", room/2-2)}),
			rapid.StringN(0, -1, room/2-2),
		)
		rows := ballots(rapid.IntRange(2, 9).Draw(t, "rows"))
		for i := range rows {
			rows[i].Record = rapid.SliceOfN(cell, 2, 2).Draw(t, "record")
		}
		w.mix(rows)
		w.wantOutputs(rows)

		for _, kind := range []policy.Kind{policy.TraceIn, policy.TraceOut} {
			r := drawRequest(t, kind, len(rows), 5)
			w.trace(r)
			r.Proof = ByLabel
			w.trace(r)
			r = drawRequest(t, kind, len(rows), 2)
			r.Proof = ByCount
			w.trace(r)
		}
	})
}

// traceEveryRow gives each row a class of its own, and asks about all.
func (w *world) traceEveryRow() {
	w.t.Helper()
	n := len(w.machine.InputRows)
	classes := make([]uint16, n)
	for i := range classes {
		classes[i] = uint16(i)
	}
	w.trace(request(policy.TraceIn, BySignature, upTo(n), classes...))
	w.trace(request(policy.TraceOut, BySignature, upTo(n), classes...))
}

func TestRecordsAtTheEdges(t *testing.T) {
	t.Parallel()
	for name, records := range map[string][]string{
		"two rows":           {"yes", "no"},
		"equal records":      {"yes", "yes", "yes"},
		"empty records":      {"", "", "yes"},
		"leading zero bytes": {"\x00\x00yes", "\x00", strings.Repeat("\x00", 397) + "1"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w, rows := keyedWide.fork(t), ballots(len(records))
			for i := range rows {
				// A salt of zeros leaves the first block short, and equal records equal in v.
				rows[i].Public, rows[i].Record = []string{"0"}, records[i:i+1]
				w.submit("north", w.senderOf(rows[i].ID, cutIntoBlocks(make([]byte, wire.SaltBytes), rows[i].Record, 2)).send())
			}
			w.mix(nil)
			w.wantOutputs(rows)
			w.traceEveryRow()
		})
	}
}

func TestUnreadableOutputsStayAndCanBeTraced(t *testing.T) {
	t.Parallel()
	w := keyedWide.fork(t)
	holding := func(record string) []*big.Int {
		block := make([]byte, wire.BlockBytes)
		copy(block[wire.SaltBytes:], record)
		return []*big.Int{new(big.Int).SetBytes(block), new(big.Int)}
	}
	negated := cutIntoBlocks(make([]byte, wire.SaltBytes), []string{strings.Repeat("x", 300)}, 2)
	negated[1].Neg(negated[1])
	unreadable := [][]*big.Int{
		{new(big.Int).Lsh(big.NewInt(1), blockBits), new(big.Int)},
		negated,
		holding("\xff\x7flonger than the blocks"),
		holding("\x81\x00a"), // a length in two bytes where one would do
		holding("\x01\xff"),
		holding("\x01a, and then more"),
		holding(strings.Repeat("\xff", 11)),
	}
	for i, blocks := range unreadable {
		w.submit("north", w.senderOf(fmt.Sprint("bad ", i), blocks).send())
	}
	w.mix(ballots(1))
	outputs, _ := w.machine.Outputs()
	if len(outputs) != len(unreadable)+1 {
		t.Fatalf("only these came out: %v", outputs)
	}
	for j, i := range w.sources() {
		if bad := i < len(unreadable); outputs[j].Unreadable != bad || (outputs[j].Record[0] == "") != bad {
			t.Errorf("input %d came out as %+v", i+1, outputs[j])
		}
	}
	w.traceEveryRow()
}

func TestAModulusOfAnotherSize(t *testing.T) {
	t.Parallel()
	mersenne := func(exponent uint) *big.Int {
		return new(big.Int).Sub(new(big.Int).Lsh(big.NewInt(1), exponent), big.NewInt(1))
	}
	w := newWorld(t, 2, func(terms *wire.Terms) { terms.Modulus = new(big.Int).Mul(mersenne(127), mersenne(2203)).Bytes() })
	w.mix(ballots(2))
	w.wantOutputs(ballots(2))
	w.traceEveryRow()

	terms := w.manifest.Terms
	terms.Modulus = new(big.Int).Mul(big.NewInt(3), mersenne(2203)).Bytes()
	manifest, err := wire.NewManifest(terms, w.signers["organiser"])
	w.must(err)
	_, err = New(manifest, Options{})
	wantError(t, err, "the manifest's modulus is refused: the modulus has the small factor 3")
}
