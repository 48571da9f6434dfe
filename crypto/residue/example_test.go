package residue_test

import (
	"fmt"
	"log"
	"math/big"

	"github.com/tracemix/tmix/crypto/residue"
)

// Multiplying powers of 1+N adds their exponents, as in Paillier encryption.
func Example() {
	p, _, err := residue.New(residue.DefaultModulus())
	if err != nil {
		log.Fatal(err)
	}
	sent := p.ListOf(p.OnePlusN().Exp(big.NewInt(5)), p.OnePlusN().Exp(big.NewInt(7)))

	received, err := p.Parse(sent.Bytes())
	if err != nil {
		log.Fatal(err)
	}
	sum := received.MultiExp([]*big.Int{big.NewInt(10), big.NewInt(1)})
	fmt.Println(new(big.Int).Quo(sum.Int(), p.N()))
	// Output: 57
}
