package oracle_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
)

// counting is a secret of the bytes 0 to 31.
var counting = func() (secret [32]byte) {
	for i := range secret {
		secret[i] = byte(i)
	}
	return secret
}()

// The answers come from a separate implementation over Python's hashlib. Every
// stored proof depends on them.
func TestKnownAnswers(t *testing.T) {
	start := oracle.New("test")
	stream := func() *oracle.Stream { return start.Stream("s") }
	number := func(s curve.Scalar) *big.Int { return s.BigInt(new(big.Int)) }
	for _, c := range []struct {
		name string
		got  any
		want string
	}{
		{"New", start, "569e89304f0a1c78e5763ee8d7a43f1d2dc7aef3b1a536240b6ecd16cbbceb77"},
		{"With", start.With("label", []byte{0, 1, 2}), "e175f028a9329e1cb13f72435f61dbda33d21d211038c0e08386e6d0d61d0916"},
		{"WithText", start.WithText(strings.Repeat("l", 200), strings.Repeat("v", 200)), "25bdf6138f3e7b7320836ca1aea96b4f77d579c37a79d072fa840d79c1c28324"},
		{"WithNumber", start.WithNumber("n", 258), "aaf41a2534d430f347c4777669fca0cd7ef8ea532a828a408efcd617c2a37b39"},
		{"Bytes", stream().Bytes(16), "a9636e0bd8abead17ea92effd0981f8e"},
		{"Ints", stream().Ints(3, 13), "[963 e0b 18ab]"},
		{"Short", number(stream().Short(2, 112)[1]), "1f8ec60810c4d7c171f62f90640a"},
		// Seven draws before this one are not below q.
		{"Scalars", number(stream().Scalars(40)[39]), "105e5491a8df297612865959248857ac8cb22908902ee02a4140030bf3e4cbbd"},
		{"Permutation", stream().Permutation(10), "[5 0 3 6 7 2 9 8 1 4]"},
		{"SeedFrom", oracle.SeedFrom(counting).Stream("s").Bytes(16), "7476fbb847e138c0603a0beca92b9b25"},
		{"For", oracle.SeedFrom(counting).For(start).Stream("s").Bytes(16), "f3f6b932bb1a333c924f9150d19da2c4"},
	} {
		if got := fmt.Sprintf("%x", c.got); got != c.want {
			t.Errorf("%s gives %s, want %s", c.name, got, c.want)
		}
	}
}

func TestValuesDoNotRunTogether(t *testing.T) {
	start := oracle.New("test")
	seen := map[oracle.Transcript]int{}
	for i, transcript := range []oracle.Transcript{
		start,
		start.With("", nil),
		start.WithText("ab", ""),
		start.WithText("a", "b"),
		start.WithText("", "ab"),
		start.WithText("a", "").WithText("b", ""),
		start.WithText("b", "").WithText("a", ""),
	} {
		if j, ok := seen[transcript]; ok {
			t.Errorf("transcripts %d and %d are equal", j, i)
		}
		seen[transcript] = i
	}
}

// Each of the 24 orders is expected 1,000 times, give or take 31.
func TestPermutationsAreUniform(t *testing.T) {
	stream, counts := oracle.New("test").Stream("orders"), map[[4]int]int{}
	for range 24_000 {
		counts[[4]int(stream.Permutation(4))]++
	}
	for order, count := range counts {
		if len(counts) != 24 || count < 880 || count > 1120 {
			t.Errorf("%v, one of %d orders, came %d times", order, len(counts), count)
		}
	}
}

func TestNewSeedsDiffer(t *testing.T) {
	a, b := oracle.NewSeed(), oracle.NewSeed()
	if a.Stream("s").Scalar() == b.Stream("s").Scalar() {
		t.Error("two seeds gave the same scalar")
	}
}

func TestSeedsAreNotPrinted(t *testing.T) {
	seed := oracle.SeedFrom(counting)
	key := oracle.New("seed").With("secret", counting[:])
	for _, verb := range []string{"%v", "%+v", "%#v", "%x", "%d", "%s"} {
		if got := fmt.Sprintf(verb, seed); got != "[secret]" {
			t.Errorf("%s prints %s", verb, got)
		}
		got := fmt.Sprintf(verb, struct{ hidden oracle.Seed }{seed})
		if strings.Contains(got, fmt.Sprintf(verb, key)) || strings.Contains(got, fmt.Sprint(key)) {
			t.Errorf("%s prints a seed in an unexported field as %s", verb, got)
		}
	}
}

func TestZeroSeedPanics(t *testing.T) {
	defer func() {
		if got := recover(); got != "oracle: use of the zero Seed" {
			t.Errorf("recovered %v", got)
		}
	}()
	oracle.Seed{}.Stream("s")
}
