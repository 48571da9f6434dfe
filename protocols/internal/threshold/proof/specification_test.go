package proof

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	reference "github.com/gtank/ristretto255"

	"github.com/tracemix/tmix/crypto/oracle"
)

// This file is a second verifier, which follows docs/spec/threshold-proofs.md
// on another library, and calls nothing of the first. It fails if the page and
// the code part, as when a value is left out of a challenge on both sides.

type (
	element = *reference.Element
	number  = *reference.Scalar
)

func elements(data []byte) (list []element) {
	for encoding := range slices.Chunk(data, 32) {
		e := reference.NewElement()
		list = append(list, must(e, e.Decode(encoding)))
	}
	return list
}

func encoded(list ...element) (data []byte) {
	for _, e := range list {
		data = e.Encode(data)
	}
	return data
}

func numbers(data []byte, width int) (list []number) {
	for digits := range slices.Chunk(data, width) {
		list = append(list, reference.NewScalar().FromUniformBytes(slices.Concat(digits, make([]byte, 64-width))))
	}
	return list
}

func inBlocks(t oracle.Transcript, label string, n, width int) (data []byte) {
	for k := 0; len(data) < n*width; k++ {
		data = append(data, t.Stream(fmt.Sprintf("%s %d", label, k)).Bytes(1024*width)...)
	}
	return data[:n*width]
}

func weights(t oracle.Transcript, n int) []number { return numbers(inBlocks(t, "weights", n, 20), 20) }

func raise(list []element, x ...number) element {
	return reference.NewElement().VarTimeMultiScalarMult(x, list)
}

func pow(base element, x number) element { return raise([]element{base}, x) }

func times(list ...element) element {
	total := reference.NewElement()
	for _, e := range list {
		total.Add(total, e)
	}
	return total
}

func inverted(e element) element { return reference.NewElement().Negate(e) }

// evaluated returns the commitments' polynomial for key p at j.
func evaluated(coefficients []element, width, p, j int) element {
	value, power, at := times(), numbers([]byte{1}, 1)[0], numbers([]byte{byte(j)}, 1)[0]
	for i := p; i < len(coefficients); i += width {
		value = times(value, pow(coefficients[i], power))
		power.Multiply(power, at)
	}
	return value
}

// follows holds a post's proof to its equations, which are given as F(z), V, F(z), V, …
func follows(t *testing.T, name string, statement oracle.Transcript, fields [][]byte, equations func(z []number) []element) {
	commitments := fields[len(fields)-2]
	chi := numbers(statement.With("commitments", commitments).Stream("challenge").Bytes(64), 64)[0]
	sides := equations(numbers(fields[len(fields)-1], 32))
	if len(sides) != 2*len(commitments)/32 {
		t.Fatalf("%s: the page has %d equations", name, len(sides)/2)
	}
	for i, r := range elements(commitments) {
		if sides[2*i].Equal(times(r, pow(sides[2*i+1], chi))) != 1 {
			t.Fatalf("%s: equation %d is not the page's", name, i)
		}
	}
}

func TestPostsFollowTheSpecification(t *testing.T) {
	const k, n, w = 2, 3, 2 // the author's number, the rows and the width
	m, context, g := newMixnet(t, small), contextOf("post", 1), reference.NewElement().Base()
	seed, own := seedOf(k-1), m.own(k-1)

	var transport []element
	var commits [][]element
	bases, public := []element{g, times(), times()}, []element{times(), times()} // K, and server k's public shares
	for server := range m.Servers {
		f := m.Commit(context, seedOf(server))
		d, coefficients := elements(f[0])[0], elements(f[1])
		follows(t, "commit", context.WithText("proof", "commit").With("D", f[0]).With("coefficients", f[1]), f, func(z []number) []element {
			return []element{pow(g, z[0]), d, pow(g, z[1]), coefficients[0], pow(g, z[2]), coefficients[1]}
		})
		for p := range w {
			bases[1+p] = times(bases[1+p], pow(coefficients[p], numbers([]byte{24}, 1)[0]))
			public[p] = times(public[p], evaluated(coefficients, w, p, k))
		}
		transport, commits = append(transport, d), append(commits, coefficients)
	}
	keys := oracle.New("threshold keys").With("A", encoded(bases[1:]...))
	under := func(context oracle.Transcript, proof string) oracle.Transcript {
		return context.WithText("proof", proof).With("keys", keys[:])
	}

	f := m.setup.Complain(context, seed, k-1, 0)
	statement := context.WithText("proof", "complaint").WithNumber("dealer", 1).With("D", encoded(transport[k-1]))
	follows(t, "complaint", statement.With("dealer's D", encoded(transport[0])).With("shared key", f[1]), f, func(z []number) []element {
		return []element{pow(g, z[0]), transport[k-1], pow(transport[0], z[0]), elements(f[1])[0]}
	})
	values := numbers(m.setup.Deal(context, seedOf(0), 0)[0], 32)
	for p, pad := range numbers(inBlocks(context.With("shared key", f[1]).WithNumber("from", 1).WithNumber("to", k), "pads", w, 64), 64) {
		if pow(g, pad.Subtract(values[p], pad)).Equal(evaluated(commits[0], w, p, k)) != 1 {
			t.Fatal("the deal is not the page's")
		}
	}

	rows := m.rows(m.records(n))
	row := rows[0]
	follows(t, "row", under(row.Context, "sender").With("ciphertext", row.Ciphertext), [][]byte{row.Proof[:32], row.Proof[32:]}, func(z []number) []element {
		return []element{pow(g, z[0]), elements(row.Ciphertext)[0]}
	})

	given := m.listOf(rows)
	shuffleFollows(t, under(context, "shuffle"), bases, [][]byte{given.First.Bytes(), given.Second.Bytes()}, m.Shuffle(context, seed, given))

	firsts := given.First.Bytes()[:32*n]
	f = m.Open(context, seed, own, given.First)
	statement = under(context, "opening").With("public shares", encoded(public...)).With("C[0]", firsts).With("shares", f[0])
	follows(t, "opening", statement, f, func(z []number) (sides []element) {
		e := weights(statement, n)
		for p := range w {
			sides = append(sides, pow(g, z[p]), public[p], pow(raise(elements(firsts), e...), z[p]), raise(elements(f[0])[p*n:][:n], e...))
		}
		return sides
	})

	ask := Ask(context, querier)
	y := elements(ask[0])[0]
	follows(t, "ask", context.WithText("proof", "answer key").With("Y", ask[0]), ask, func(z []number) []element { return []element{pow(g, z[0]), y} })

	f = m.Deliver(context, seed, own, m.answerKey(), must(Restore(given.First.Bytes()[:64*n], 1)))
	statement = under(context, "delivery").With("public share", encoded(public[0])).With("Y", ask[0]).With("C[0]", firsts).With("delivery", f[0])
	follows(t, "delivery", statement, f, func(z []number) []element {
		e, made := weights(statement, n), elements(f[0])
		return []element{
			pow(g, z[0]), public[0],
			pow(g, z[1]), raise(made[:n], e...),
			times(pow(y, z[1]), pow(raise(elements(firsts), e...), z[0])), raise(made[n:], e...),
		}
	})
}

func hashedGenerators(n int) (u []element) {
	for data := range slices.Chunk(inBlocks(oracle.New("threshold generators"), "u", n, 32), 32) {
		u = append(u, reference.NewElement().FromUniformBytes(slices.Concat(data, make([]byte, 32))))
	}
	return u
}

func shuffleFollows(t *testing.T, start oracle.Transcript, bases []element, given, f [][]byte) {
	h := reference.NewElement().FromUniformBytes(oracle.New("threshold generators").Stream("h").Bytes(64))
	start = start.With("given first", given[0]).With("given second", given[1]).With("made first", f[0]).With("made second", f[1]).With("W", f[2])
	w, chain := elements(f[2]), append(bases[:1:1], elements(f[3])...)
	n := len(w)
	u, e, end := hashedGenerators(n), weights(start, n), bases[0]
	for _, weight := range e {
		end = pow(end, weight)
	}
	follows(t, "shuffle", start.With("Z", f[3]), f, func(z []number) []element {
		permuted, beta := z[5:5+n], z[5+n:]
		sides := []element{
			pow(h, z[0]), times(times(w...), inverted(times(u...))),
			times(pow(h, z[1]), raise(u, permuted...)), raise(w, e...),
			pow(h, z[2]), times(chain[n], inverted(end)),
		}
		for j := range n {
			sides = append(sides, times(pow(h, beta[j]), pow(chain[j], permuted[j])), chain[j+1])
		}
		for list := range 2 {
			for p, part := range slices.Collect(slices.Chunk(elements(given[list]), n)) {
				sides = append(sides, times(inverted(pow(bases[p], z[3+list])), raise(elements(f[list])[p*n:][:n], permuted...)), raise(part, e...))
			}
		}
		return sides
	})
}

func TestLongListsAreHashedInBlocks(t *testing.T) {
	const n = 2*block + 1
	want := encoded(hashedGenerators(n)...)
	hashed.u = nil
	for _, count := range []int{5, block + 1, 3, n} {
		if !bytes.Equal(columnOf(generators(count)...).data, want[:count*size]) {
			t.Fatalf("the first %d generators are not the page's", count)
		}
	}
	got := rowWeights(contextOf("", 0), n)
	for i, weight := range weights(contextOf("", 0), n) {
		if !bytes.Equal(got[i].Bytes(), weight.Encode(nil)) {
			t.Fatalf("weight %d is not the page's", i)
		}
	}
}
