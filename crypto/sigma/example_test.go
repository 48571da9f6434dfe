package sigma_test

import (
	"fmt"
	"log"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/sigma"
)

// A proof that two points have the same logarithm.
func Example() {
	seed := oracle.NewSeed()
	secret := seed.Stream("key").Scalar()
	key, share := curve.G().Exp(secret), curve.H().Exp(secret)

	relation := func(prover string, value curve.Scalar) *sigma.Relation {
		r := sigma.New(oracle.New("example").WithText("prover", prover))
		x := r.Scalar("x", value)
		r.Equal("key", key, sigma.Pow(curve.G(), x))
		r.Equal("share", share, sigma.Pow(curve.H(), x))
		return r
	}
	proof, err := relation("north", secret).Prove(seed)
	if err != nil {
		log.Fatal(err)
	}

	var unknown curve.Scalar
	fmt.Println(relation("north", unknown).Verify(proof))
	fmt.Println(relation("south", unknown).Verify(proof))
	// Output:
	// <nil>
	// equation "key" does not hold
}
