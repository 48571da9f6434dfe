package residue

import (
	"errors"
	"fmt"
	"math/big"
	"sync"
)

const (
	minModulusBits = 2048
	maxModulusBits = 4096
	// N has no prime factor of this many bits or fewer.
	smallFactorBits = 20
)

// rsa2048 is the number RSA-2048 of the RSA Factoring Challenge.
const rsa2048 = "" +
	"251959084756578934940271832400483985714292821262040320277771378360436620207075" +
	"955562640185258807844069182906412495150821892985591491761845028084891200728449" +
	"926873928072877767359714183472702618963750149718246911650776133798590957000973" +
	"304597488084284017974291006424586918171951187461215151726546322822168699875491" +
	"824224336372590851418654620435767984233871847744479207399342365848238242811981" +
	"638150106748104516603773060562016196762561338441436038339044149526344321901146" +
	"575444541784240209246165157233507787077498171257724679629263863563732899121548" +
	"31438167899885040445364023527381951378636564391212010397122822120720357"

// DefaultModulus returns the RSA-2048 challenge number, whose factors were
// reportedly destroyed.
func DefaultModulus() *big.Int {
	n, _ := new(big.Int).SetString(rsa2048, 10)
	return n
}

// known maps the bytes of each accepted modulus to its ℙ and ℚ.
var known sync.Map

// New returns ℙ and ℚ for the modulus n. It refuses an n that is outside 2048
// to 4096 bits, even, prime, a perfect power, or has a factor below 2²⁰. No
// test can show that nobody knows n's factors.
//
// Later calls with the same n are cheap, and return the same groups.
func New(n *big.Int) (p, q *Group, err error) {
	if n == nil || n.Sign() <= 0 {
		return nil, nil, errors.New("the modulus is not a positive number")
	}
	key := string(n.Bytes())
	entry, ok := known.Load(key)
	if !ok {
		// The package's tests check the default, so that no start pays for it.
		if n.Cmp(DefaultModulus()) != 0 {
			if err := checkModulus(n); err != nil {
				return nil, nil, err
			}
		}
		p, q := newGroups(new(big.Int).Set(n))
		entry, _ = known.LoadOrStore(key, [2]*Group{p, q})
	}
	groups := entry.([2]*Group)
	return groups[0], groups[1], nil
}

func checkModulus(n *big.Int) error {
	if bits := n.BitLen(); bits < minModulusBits || bits > maxModulusBits {
		return fmt.Errorf("the modulus has %d bits, and must have %d to %d", bits, minModulusBits, maxModulusBits)
	}
	if n.Bit(0) == 0 {
		return errors.New("the modulus is even")
	}
	primes := primesBelow(1 << smallFactorBits)
	var divisor, quotient, remainder big.Int
	for _, prime := range primes {
		if quotient.QuoRem(n, divisor.SetInt64(int64(prime)), &remainder); remainder.Sign() == 0 {
			return fmt.Errorf("the modulus has the small factor %d", prime)
		}
	}
	// A root would have no small factor either, which bounds its degree.
	for _, degree := range primes {
		if degree*smallFactorBits > n.BitLen() {
			break
		}
		if isPower(n, degree) {
			return errors.New("the modulus is a perfect power")
		}
	}
	// No prime fails this test, so more rounds would refuse nothing more.
	if n.ProbablyPrime(0) {
		return errors.New("the modulus is prime")
	}
	return nil
}

func primesBelow(limit int) []int {
	var primes []int
	composite := make([]bool, limit)
	for i := 2; i < limit; i++ {
		if composite[i] {
			continue
		}
		primes = append(primes, i)
		for multiple := 2 * i; multiple < limit; multiple += i {
			composite[multiple] = true
		}
	}
	return primes
}

// isPower reports whether n is an integer to the given degree. Newton's
// iteration falls from above to the root, rounded down.
func isPower(n *big.Int, degree int) bool {
	k, kLess1 := big.NewInt(int64(degree)), big.NewInt(int64(degree-1))
	root := new(big.Int).Lsh(big.NewInt(1), uint(ceilDiv(n.BitLen(), degree)))
	for {
		next := new(big.Int).Exp(root, kLess1, nil)
		next.Quo(n, next).Add(next, new(big.Int).Mul(root, kLess1)).Quo(next, k)
		if next.Cmp(root) >= 0 {
			return root.Exp(root, k, nil).Cmp(n) == 0
		}
		root = next
	}
}
