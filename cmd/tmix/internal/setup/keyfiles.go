package setup

import (
	"bytes"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/wire"
)

// readIdentities reads the values of a flag. Each is a path, or several with commas between.
func readIdentities(flag string, values []string) ([]wire.Identity, error) {
	var identities []wire.Identity
	for _, value := range values {
		paths := []string{value}
		if _, err := os.Stat(value); err != nil {
			paths = strings.Split(value, ",")
		}
		for _, path := range paths {
			if path = strings.TrimSpace(path); path == "" {
				continue
			}
			identity, err := readIdentity(path)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", flag, err)
			}
			identities = append(identities, identity)
		}
	}
	return identities, nil
}

// readIdentity undoes what Windows and email do to a line of text.
func readIdentity(path string) (wire.Identity, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, identityFile)
	}
	content, err := readKeyFile(path)
	if err != nil {
		return wire.Identity{}, err
	}
	identity, err := wire.ParseIdentity([]byte(strings.Join(strings.Fields(content), " ") + "\n"))
	if err != nil {
		return identity, fmt.Errorf("%s: %w", path, err)
	}
	return identity, nil
}

// readKeyFile returns a small file's text. What is no text comes back as it is,
// for the caller to refuse without quoting it: it may be a secret.
func readKeyFile(path string) (string, error) {
	data, err := cli.ReadSmallFile(path)
	if err != nil {
		return "", err
	}
	if content, _, err := table.ReadText("-", bytes.NewReader(data), ""); err == nil {
		return content, nil
	}
	return string(data), nil
}

func readModulus(path string) ([]byte, error) {
	content, err := readKeyFile(path)
	if err != nil {
		return nil, err
	}
	n, err := parseModulus(content)
	if err == nil {
		_, _, err = residue.New(n)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return n.Bytes(), nil
}

func parseModulus(content string) (*big.Int, error) {
	block, _ := pem.Decode([]byte(content))
	if block == nil {
		if n, ok := new(big.Int).SetString(strings.Join(strings.Fields(content), ""), 10); ok && n.Sign() > 0 {
			return n, nil
		}
		return nil, errors.New("it holds neither a positive decimal number nor an RSA public key in PEM")
	}
	var key any
	var err error
	switch {
	case strings.Contains(block.Type, "PRIVATE"):
		return nil, errors.New("it is a private key, whose holder could read every input; give the public key of a modulus whose factors nobody keeps")
	case block.Type == "RSA PUBLIC KEY":
		key, err = x509.ParsePKCS1PublicKey(block.Bytes)
	default:
		key, err = x509.ParsePKIXPublicKey(block.Bytes)
	}
	if public, isRSA := key.(*rsa.PublicKey); isRSA && err == nil {
		return public.N, nil
	}
	return nil, fmt.Errorf("its %q is not an RSA public key", block.Type)
}
