package wire

import (
	"bytes"
	"crypto/ed25519"
	"fmt"
	"strings"
	"testing"

	"filippo.io/edwards25519"
)

func TestNames(t *testing.T) {
	for _, name := range []string{"a", "Server-1", "2nd_booth", "console", strings.Repeat("x", 64)} {
		id := signer(name).Identity()
		if got, err := ParseIdentity(id.Encode()); got != id || err != nil {
			t.Errorf("%s became %v, error %v", name, got, err)
		}
	}
	for _, name := range []string{"", "a.b", "a b", "*", ">", "../a", "-a", "=1", "a\n", "\x1b[2J", "é", "NUL", "com1"} {
		_, err := NewSigner(name, [32]byte{})
		wantError(t, err, fmt.Sprintf("bad name %q", name))
	}
	_, err := NewSigner(strings.Repeat("x", 65), [32]byte{})
	wantError(t, err, "the limit is 64")
}

func TestParseIdentityRefuses(t *testing.T) {
	good := string(signer("ann").Identity().Encode())
	for text, want := range map[string]string{
		"":                                   "not a public tmix identity",
		"tmix-secret-identity 1\nsecret":     "not a public tmix identity",
		good[:100]:                           "two keys",
		good[:len(good)-3] + "\n":            "two keys",
		good + good:                          "two keys",
		strings.TrimSpace(good) + "\r\n":     "line ending",
		strings.Replace(good, "1", "01", 1):  "were changed",
		strings.Replace(good, "ann", "*", 1): "bad name",
	} {
		_, err := ParseIdentity([]byte(text))
		wantError(t, err, want)
	}
}

func TestWeakKeysAreRefused(t *testing.T) {
	good := signer("ann").Identity()
	weak := [][]byte{
		unhex("02" + strings.Repeat("00", 31)),        // not on the curve
		unhex("ee" + strings.Repeat("ff", 30) + "7f"), // the neutral point, not reduced
		unhex("01" + strings.Repeat("00", 30) + "80"), // the neutral point, with x = −0
	}
	generator := must(new(edwards25519.Point).SetBytes(unhex("c7176a703d4dd84fba3c0b760d10670f2a2053fa2c39ccc64ec7fd7792ac037a")))
	small := edwards25519.NewIdentityPoint()
	for i := range 8 {
		weak = append(weak, small.Bytes())
		if mixed := must(new(edwards25519.Point).SetBytes(good.SigningKey[:])); i > 0 {
			weak = append(weak, mixed.Add(mixed, small).Bytes())
		}
		small.Add(small, generator)
	}
	if small.Equal(edwards25519.NewIdentityPoint()) != 1 {
		t.Fatal("the generator is not of order 8")
	}
	for _, key := range weak {
		_, err := ParseIdentity(Identity{"ann", [32]byte(key), good.LoginKey}.Encode())
		wantError(t, err, "signing key of ann")
		_, err = ParseIdentity(Identity{"ann", good.SigningKey, [32]byte(key)}.Encode())
		wantError(t, err, "login key of ann")
	}
}

func TestSignLogin(t *testing.T) {
	s, nonce := signer("ann"), []byte("aZ09-_aZ09-_aZ0")
	id, signature := s.Identity(), must(s.SignLogin(nonce))
	if !ed25519.Verify(id.LoginKey[:], nonce, signature) || ed25519.Verify(id.SigningKey[:], nonce, signature) {
		t.Error("the nonce was not signed with the login key alone")
	}
	post := seal("ann", 0, nil).ID()
	for _, bad := range [][]byte{nil, nonce[1:], []byte("aZ09-_aZ09-_aZ0\n"), bytes.Repeat([]byte("+"), 15), labelled(labelPostSignature, post[:])} {
		_, err := s.SignLogin(bad)
		wantError(t, err, "refusing to sign")
	}
}

func TestSignerPrintsNoKeys(t *testing.T) {
	s := signer("ann")
	if got := fmt.Sprintf("%v, %#v, %x", s, *s, s); got != "signer ann, signer ann, signer ann" {
		t.Errorf("a signer prints as %s", got)
	}
}
