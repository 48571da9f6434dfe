// Package testcert makes certificates for tests on loopback. Start with [New].
package testcert

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"net"
	"os"
	"path/filepath"
	"time"
)

// Files names the PEM files of a fresh CA and of one certificate from it. The
// certificate is good for a day, for localhost, 127.0.0.1 and ::1, as a server
// and as a client, so the nodes of a cluster can share it.
type Files struct {
	CA, Cert, Key string

	roots *x509.CertPool
}

// New writes ca.pem, cert.pem and key.pem in dir. The CA's key is not kept.
func New(dir string) (*Files, error) {
	ca, caKey, err := issue(&x509.Certificate{
		Subject: pkix.Name{CommonName: "test CA"},
		IsCA:    true, BasicConstraintsValid: true,
		KeyUsage: x509.KeyUsageCertSign,
	}, nil, nil)
	if err != nil {
		return nil, err
	}
	cert, key, err := issue(&x509.Certificate{
		Subject:     pkix.Name{CommonName: "localhost"},
		DNSNames:    []string{"localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}, ca, caKey)
	if err != nil {
		return nil, err
	}
	keyBytes, err := x509.MarshalPKCS8PrivateKey(key)
	if err != nil {
		return nil, err
	}
	f := &Files{
		CA: filepath.Join(dir, "ca.pem"), Cert: filepath.Join(dir, "cert.pem"), Key: filepath.Join(dir, "key.pem"),
		roots: x509.NewCertPool(),
	}
	f.roots.AddCert(ca)
	return f, errors.Join(
		os.MkdirAll(dir, 0o700),
		writePEM(f.CA, "CERTIFICATE", ca.Raw),
		writePEM(f.Cert, "CERTIFICATE", cert.Raw),
		writePEM(f.Key, "PRIVATE KEY", keyBytes),
	)
}

// Client returns settings that trust this CA alone.
func (f *Files) Client() *tls.Config { return &tls.Config{RootCAs: f.roots} }

// issue makes a key and certifies it; without a parent, by itself.
func issue(template, parent *x509.Certificate, parentKey *ecdsa.PrivateKey) (*x509.Certificate, *ecdsa.PrivateKey, error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	if parent == nil {
		parent, parentKey = template, key
	}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(24*time.Hour)
	der, err := x509.CreateCertificate(rand.Reader, template, parent, key.Public(), parentKey)
	if err != nil {
		return nil, nil, err
	}
	cert, err := x509.ParseCertificate(der)
	return cert, key, err
}

func writePEM(path, kind string, der []byte) error {
	return os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}), 0o600)
}
