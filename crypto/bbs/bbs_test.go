package bbs_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/bb"
	"github.com/tracemix/tmix/crypto/bbs"
	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/pedersen"
)

// Cheats that apply to BB as well are tested in internal/quasi.

func TestOpeningGivesASignatureOnTheValue(t *testing.T) {
	random := oracle.New("test").Stream("values")
	secrets, classes := random.Scalars(2), []uint16{1, 0, 1}
	v, r := random.Scalars(3), random.Scalars(3)
	m := bbs.NewMessages(oracle.New("list"), pedersen.Commit(v, r))
	signatures := bbs.Sign(secrets, classes, m)
	for i, class := range classes {
		var s, exponent curve.Scalar
		want := curve.Product([]curve.Point{curve.F().Point(), curve.G().Exp(v[i]), curve.H().Exp(*s.Add(&r[i], &m.RHat[i]))})
		if curve.NewBase(signatures[i]).Exp(*exponent.Add(&secrets[class], &m.C[i])) != want {
			t.Errorf("row %d: S^(x+c) is not f·g^v·h^(r+r̂)", i)
		}
	}
	if err := bbs.Verify(bb.PublicKeys(secrets), classes, m, signatures); err != nil {
		t.Error(err)
	}
}

// Two signatures with one c would combine into a third.
func TestEveryRowHasItsOwnScalars(t *testing.T) {
	equal := slices.Repeat(curve.U(1), 3)
	a, b := bbs.NewMessages(oracle.New("a"), equal), bbs.NewMessages(oracle.New("b"), equal)
	seen := map[curve.Scalar]bool{}
	for _, s := range slices.Concat(a.C, a.RHat, b.C, b.RHat) {
		seen[s] = true
	}
	if len(seen) != 12 {
		t.Errorf("only %d of 12 scalars differ", len(seen))
	}
}

func TestOtherMessagesAreRefused(t *testing.T) {
	secrets, classes := oracle.New("test").Stream("key").Scalars(1), []uint16{0, 0}
	u, digest := curve.U(3), oracle.New("list")
	m := bbs.NewMessages(digest, u[:2])
	for _, c := range []struct {
		name, reason string
		messages     bbs.Messages
	}{
		{"another digest", "does not verify", bbs.NewMessages(oracle.New("other"), u[:2])},
		{"another commitment", "does not verify", bbs.NewMessages(digest, []curve.Point{u[0], u[2]})},
		{"a base short", "each row needs one base", bbs.Messages{C: m.C, Bases: m.Bases[:1]}},
	} {
		err := bbs.Verify(bb.PublicKeys(secrets), classes, c.messages, bbs.Sign(secrets, classes, m))
		if err == nil || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("%s: got error %v, want %q", c.name, err, c.reason)
		}
	}
}
