package curve

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/consensys/gnark-crypto/ecc/bls12-381/fr"
)

// plainExp is gnark-crypto's scalar multiplication, the tests' reference.
func plainExp(p Point, s Scalar) Point {
	return *new(Point).ScalarMultiplication(&p, s.BigInt(new(big.Int)))
}

func randomScalars(n, bits int) []Scalar {
	source := rand.NewChaCha8([32]byte{byte(n), byte(n >> 8), byte(bits)})
	scalars, b := make([]Scalar, n), make([]byte, bits/8)
	for i := range scalars {
		_, _ = source.Read(b) // it cannot fail
		scalars[i].SetBytes(b)
	}
	return scalars
}

// edgeScalars lie around the places where an exponent's form changes.
func edgeScalars() []Scalar {
	z := new(big.Int).SetUint64(seed)
	centres := []*big.Int{new(big.Int), z, new(big.Int).Mul(z, z), new(big.Int).Rsh(fr.Modulus(), 1)}
	for _, bit := range []uint{4, 64, 127, 128, 254} {
		centres = append(centres, new(big.Int).Lsh(big.NewInt(1), bit))
	}
	var scalars []Scalar
	for _, centre := range centres {
		for offset := range int64(3) {
			var s Scalar
			s.SetBigInt(new(big.Int).Add(centre, big.NewInt(offset-1)))
			scalars = append(scalars, s, *new(Scalar).Neg(&s))
		}
	}
	return scalars
}

// awkwardScalars mixes edge values with short and full random ones.
func awkwardScalars(n int) []Scalar {
	edges, short, scalars := edgeScalars(), randomScalars(n, 128), randomScalars(n, 256)
	for i := range scalars {
		switch i % 4 {
		case 1, 2:
			scalars[i] = edges[(i/4*2+i%4+n)%len(edges)]
		case 3:
			scalars[i] = short[i]
		}
	}
	return scalars
}

// awkwardPoints returns points that are often equal, opposite or the identity,
// with their logarithms to g.
func awkwardPoints(n int, stream uint64) ([]Point, []Scalar) {
	poolLogs := append(randomScalars(2, 256), Scalar{}, fr.One(), fr.NewElement(2), fr.NewElement(3))
	var pool []Point
	for _, log := range poolLogs {
		pool = append(pool, plainExp(G().Point(), log))
	}
	source := rand.New(rand.NewPCG(uint64(n), stream))
	points, logs := make([]Point, n), make([]Scalar, n)
	for i := range points {
		k := source.IntN(len(pool))
		points[i], logs[i] = pool[k], poolLogs[k]
		if source.IntN(2) == 0 {
			points[i].Neg(&points[i])
			logs[i].Neg(&logs[i])
		}
	}
	return points, logs
}

// distinctPoints returns g, g², …, gⁿ, with their logarithms.
func distinctPoints(n int) ([]Point, []Scalar) {
	logs := make([]Scalar, n)
	for i := range logs {
		logs[i].SetUint64(uint64(i + 1))
	}
	return G().ExpEach(logs), logs
}

// unchanged fails the test if the list differs at its end from what it is now.
func unchanged[T comparable](t *testing.T, list []T) {
	t.Helper()
	before := slices.Clone(list)
	t.Cleanup(func() {
		if !slices.Equal(list, before) {
			t.Error("an input was modified")
		}
	})
}

func TestUnequalListsPanic(t *testing.T) {
	one, two, s := make([]Point, 1), make([]Point, 2), make([]Scalar, 2)
	for name, call := range map[string]func(){
		"Mul":      func() { Mul(one, two) },
		"Div":      func() { Div(one, two) },
		"ExpEach":  func() { ExpEach(one, s) },
		"MultiExp": func() { MultiExp(one, s) },
		"Match":    func() { Match(one, two, s) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if got := recover(); got != "curve: lists of 1 and 2 rows cannot be paired" {
					t.Errorf("recovered %v", got)
				}
			}()
			call()
		})
	}
}
