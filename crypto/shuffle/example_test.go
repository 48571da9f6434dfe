package shuffle_test

import (
	"fmt"
	"log"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/elgamal"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/shuffle"
)

func Example() {
	const n = 4
	senders := oracle.NewSeed().Stream("example")
	key := curve.NewBase(curve.G().Exp(senders.Scalar()))
	left := elgamal.Encrypt(key, curve.U(n), senders.Scalars(n))

	// A server commits to its permutation once.
	seed, context := oracle.NewSeed(), oracle.New("example").WithText("server", "north")
	p := shuffle.Draw(seed, n)
	chain, proof, err := p.ProveCommitment(context, seed)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("commitment:", shuffle.VerifyCommitment(context, p.W, chain, proof))

	// Each shuffle then has a context and randomness of its own.
	context = context.WithNumber("step", 1)
	t := seed.For(context).Stream("re-encryption").Scalars(n)
	right := left.Pick(p.Order(shuffle.Forward)).Rerandomise(key, t)
	proof, err = p.Prove(context, seed, shuffle.Forward, shuffle.ElGamal(key, left, right, t))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("shuffle:", shuffle.Verify(context, p.W, shuffle.Forward, proof, shuffle.ElGamal(key, left, right, nil)))
	// Output:
	// commitment: <nil>
	// shuffle: <nil>
}
