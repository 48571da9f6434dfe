package home

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

func TestMain(m *testing.M) {
	WorkFactor = 2
	syncFile = func(*os.File) error { return nil } // power_test.go checks the syncs
	os.Exit(m.Run())
}

var mixnet = wire.Hash{1}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantError checks that err has the text and, unless that is nil, is the target.
func wantError(t *testing.T, err, target error, text string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want %v with %q", err, target, text)
	}
}

func newHome(t *testing.T) *Home {
	return testkit.Must(Create(filepath.Join(t.TempDir(), "home"), "ann", nil))
}

func lock(t *testing.T, h *Home) *Store {
	t.Helper()
	s, err := h.Lock(mixnet)
	check(t, err)
	t.Cleanup(func() { s.Close() })
	return s
}

func says(passphrase string) func() ([]byte, error) {
	return func() ([]byte, error) { return []byte(passphrase), nil }
}

// post returns the n-th of a series of different posts.
func post(n int) (Intent, wire.Draft) {
	slot := wire.Slot{Author: "ann", Instance: "mix", Step: "shuffle", Counter: uint64(n)}
	b := byte(n)
	return Intent{Slot: slot, ID: wire.Hash{1, b}, Read: Mark{n, wire.Hash{2, b}}, Note: wire.Hash{3, b}},
		wire.Draft{Slot: slot, Basis: wire.Hash{4, b}, Body: fmt.Appendf(nil, "body %d", n)}
}

// files returns the content of every file under dir, by path.
func files(t *testing.T, dir string) map[string][]byte {
	found := map[string][]byte{}
	check(t, filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && d.Name() != lockFile {
			found[path], err = os.ReadFile(path)
		}
		return err
	}))
	return found
}

func onDisk(t *testing.T, dir string, secret []byte) bool {
	for _, content := range files(t, dir) {
		if bytes.Contains(content, secret) {
			return true
		}
	}
	return false
}

func TestCreateAndOpen(t *testing.T) {
	h := newHome(t)
	again := testkit.Must(Open(h.Dir(), func() ([]byte, error) { return nil, errors.New("asked for a passphrase") }))
	public := testkit.Must(wire.ParseIdentity(testkit.Must(os.ReadFile(h.path(publicFile)))))
	if id := h.Signer().Identity(); id.Name != "ann" || again.Signer().Identity() != id || public != id {
		t.Error("the identity changed")
	}
	if newHome(t).Signer().Identity() == public {
		t.Error("two homes have the same keys")
	}
}

func TestCreateNeverOverwrites(t *testing.T) {
	for _, kept := range []string{identityFile, publicFile} {
		dir := t.TempDir()
		path := filepath.Join(dir, kept)
		check(t, os.WriteFile(path, []byte("precious"), fileMode))
		_, err := Create(dir, "bob", nil)
		wantError(t, err, fs.ErrExist, path)
		if found := files(t, dir); len(found) != 1 || string(found[path]) != "precious" {
			t.Errorf("the folder now holds %q", found)
		}
	}
}

func TestBadNameMakesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "home")
	_, err := Create(dir, "../ann", nil)
	wantError(t, err, nil, "bad name")
	if testkit.Must(exists(dir)) {
		t.Error("the folder was made")
	}
	_, err = Open(dir, nil)
	wantError(t, err, fs.ErrNotExist, "is not a home")
}

func TestPassphrase(t *testing.T) {
	h := testkit.Must(Create(t.TempDir(), "ann", []byte("open sesame")))
	s := lock(t, h)
	seed := s.Seed()
	check(t, s.Close())

	id := testkit.Must(readIdentity(h.path(identityFile), says("open sesame")))
	for _, secret := range [][]byte{seed[:], id.Secret[:], []byte(id.VaultKey), []byte("open sesame")} {
		if onDisk(t, h.Dir(), secret) {
			t.Errorf("%x is on disk in the clear", secret)
		}
	}

	cancelled := errors.New("cancelled")
	_, err := Open(h.Dir(), func() ([]byte, error) { return nil, cancelled })
	wantError(t, err, cancelled, "cannot unlock")
	_, err = Open(h.Dir(), says("open barley"))
	wantError(t, err, nil, "wrong passphrase")
	_, err = Open(h.Dir(), nil)
	wantError(t, err, nil, "needs a passphrase")

	asked := 0
	s = lock(t, testkit.Must(Open(h.Dir(), func() ([]byte, error) { asked++; return []byte("open sesame"), nil })))
	if s.Seed() != seed || asked != 1 {
		t.Errorf("the secrets changed, or the passphrase was asked for %d times", asked)
	}
}

func TestEverythingIsPrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no file modes")
	}
	dir := t.TempDir()
	check(t, os.Chmod(dir, 0o755))
	h := testkit.Must(Create(dir, "ann", nil))
	s := lock(t, h)
	check(t, s.Commit(post(1)))
	check(t, s.Spool(lifeTag, listed(lifeRows)))
	check(t, h.Decide(mixnet, Decision{Subject: "close", Approve: true}))
	check(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && info.Mode() != 0o600 && info.Mode() != fs.ModeDir|0o700 {
			t.Errorf("%s has mode %s", path, info.Mode())
		}
		return err
	}))
	if got := fmt.Sprintf("%#v", s); got != "store "+s.dir {
		t.Errorf("a store prints as %s", got)
	}
}
