package setup

import (
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/residue"
)

func TestModulusForms(t *testing.T) {
	n := residue.DefaultModulus()
	key, decimal := &rsa.PublicKey{N: n, E: 65537}, n.String()
	pkix, err := x509.MarshalPKIXPublicKey(key)
	if err != nil {
		t.Fatal(err)
	}
	asPEM := func(kind string, der []byte) string {
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	for _, form := range []string{decimal[:60] + "\n" + decimal[60:] + "\n", asPEM("PUBLIC KEY", pkix), asPEM("RSA PUBLIC KEY", x509.MarshalPKCS1PublicKey(key))} {
		if got, err := parseModulus(form); err != nil || got.Cmp(n) != 0 {
			t.Errorf("%.30q: %v", form, err)
		}
	}
	for form, want := range map[string]string{
		"-" + decimal:                      "neither a positive decimal number",
		asPEM("RSA PRIVATE KEY", pkix):     "it is a private key",
		asPEM("PUBLIC KEY", pkix[:100]):    "not an RSA public key",
		asPEM("RSA PUBLIC KEY", pkix[:10]): "not an RSA public key",
	} {
		if _, err := parseModulus(form); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %s", form, err, want)
		}
	}
}
