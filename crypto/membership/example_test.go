package membership_test

import (
	"fmt"
	"log"

	"github.com/tracemix/tmix/crypto/membership"
)

// A voter shows that a sealed ballot names a candidate, and not which.
func ExampleValueSet() {
	candidates := [][]byte{[]byte("red"), []byte("green"), []byte("blue")}

	// The verifier signs the set once, and publishes it.
	signed, err := membership.SignValues(candidates)
	if err != nil {
		log.Fatal(err)
	}
	published := signed.Bytes()

	// The prover checks it once, and can then prove as often as it likes.
	checked, err := membership.ParseValueSet(published, candidates)
	if err != nil {
		log.Fatal(err)
	}
	ballot, opening := membership.Commit([]byte("green"))
	proof, err := checked.Prove([]byte("ballot 17"), opening)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println("valid:", signed.Verify([]byte("ballot 17"), ballot, proof) == nil)
	fmt.Println("valid when replayed:", signed.Verify([]byte("ballot 18"), ballot, proof) == nil)

	_, spoilt := membership.Commit([]byte("purple"))
	_, err = checked.Prove([]byte("ballot 19"), spoilt)
	fmt.Println("purple:", err)
	// Output:
	// valid: true
	// valid when replayed: false
	// purple: not a member of the set
}

// A bidder shows that one of the sealed bids is 250, and not whose it is.
func ExampleCommitmentSet() {
	first, _ := membership.Commit([]byte("180"))
	second, opening := membership.Commit([]byte("250"))
	third, _ := membership.Commit([]byte("210"))
	bids := []membership.Commitment{first, second, third}

	signed, err := membership.SignCommitments(bids) // by the verifier
	if err != nil {
		log.Fatal(err)
	}
	checked, err := membership.ParseCommitmentSet(signed.Bytes(), bids) // by the prover
	if err != nil {
		log.Fatal(err)
	}
	proof, err := checked.Prove([]byte("lot 4"), opening)
	if err != nil {
		log.Fatal(err)
	}

	fmt.Println("250:", signed.Verify([]byte("lot 4"), []byte("250"), proof) == nil)
	fmt.Println("260:", signed.Verify([]byte("lot 4"), []byte("260"), proof) == nil)
	// Output:
	// 250: true
	// 260: false
}
