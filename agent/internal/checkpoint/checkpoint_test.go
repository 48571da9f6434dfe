package checkpoint

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(ctx context.Context, f Folder, content []byte) error {
	return f.Write(ctx, "all", func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func read(f Folder) ([]byte, error) {
	r, err := f.Open("all")
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return io.ReadAll(r)
}

func TestNoWrongByteIsHandedOut(t *testing.T) {
	f, content := InHome(t.TempDir(), wire.Hash{1}), make([]byte, 2*maxBlock+100)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	check(t, write(t.Context(), f, content))
	if got, err := read(f); err != nil || !bytes.Equal(got, content) {
		t.Fatalf("read %d of %d bytes: %v", len(got), len(content), err)
	}
	path := filepath.Join(f.dir, "all")
	sound, first := testkit.Must(os.ReadFile(path)), len(testkit.Must(heading()))
	second, third := first+blockHead+maxBlock, first+2*(blockHead+maxBlock)
	flipped := func(at int) []byte {
		return slices.Concat(sound[:at], []byte{sound[at] ^ 1}, sound[at+1:])
	}
	for name, c := range map[string]struct {
		file []byte
		want error
		good int
	}{
		"empty":           {nil, errOtherBuild, 0},
		"another version": {flipped(len("tmix-checkpoint ")), errOtherBuild, 0},
		"another build":   {flipped(first - 2), errOtherBuild, 0},
		"a length":        {flipped(first), errDamaged, 0},
		"a checksum":      {flipped(second + 5), errDamaged, maxBlock},
		"the last byte":   {flipped(len(sound) - 1), errDamaged, 2 * maxBlock},
		"cut short":       {sound[:third-1], errDamaged, maxBlock},
		"a block missing": {slices.Concat(sound[:second], sound[third:]), errDamaged, maxBlock},
	} {
		check(t, os.WriteFile(path, c.file, fileMode))
		if got, err := read(f); !errors.Is(err, c.want) || !bytes.Equal(got, content[:c.good]) {
			t.Errorf("%s: got %d bytes and %v, want %d and %v", name, len(got), err, c.good, c.want)
		}
	}
}

func TestAWriteThatIsGivenUpLeavesTheOldFile(t *testing.T) {
	f := InHome(t.TempDir(), wire.Hash{1})
	check(t, write(t.Context(), f, []byte("old")))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := write(ended, f, []byte("new")); !errors.Is(err, context.Canceled) {
		t.Errorf("a write outlasted its context: %v", err)
	}
	check(t, f.Write(t.Context(), "all", func(w io.Writer) error {
		if write(t.Context(), f, []byte("rival")) == nil {
			t.Error("two wrote at once")
		}
		if got, err := read(f); string(got) != "old" {
			t.Errorf("got %q and %v, want the old file", got, err)
		}
		return nil
	}))
	if left := testkit.Must(filepath.Glob(filepath.Join(f.dir, "*.tmp"))); left != nil {
		t.Errorf("left behind: %v", left)
	}
}

func TestAFileIsPrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no modes")
	}
	f := InCache(filepath.Join(t.TempDir(), "new"), wire.Hash{1})
	check(t, write(t.Context(), f, []byte("x")))
	file := filepath.Join(f.dir, "all")
	for _, path := range []string{f.root, f.dir, file} {
		if mode := testkit.Must(os.Stat(path)).Mode(); mode&0o077 != 0 {
			t.Errorf("%s has mode %s", path, mode)
		}
	}
	check(t, os.Chmod(file, 0o666))
	if _, err := read(f); err == nil {
		t.Error("a file that anyone can write was believed")
	}
}

func TestACacheKeepsTheMixnetsInUse(t *testing.T) {
	root := t.TempDir()
	folder := func(i int) Folder { return InCache(root, wire.Hash{byte(i)}) }
	stranger := filepath.Join(root, "checkpoints", "photos")
	check(t, os.MkdirAll(stranger, dirMode))
	age := func(dir string, by time.Duration) { check(t, os.Chtimes(dir, time.Time{}, time.Now().Add(-by))) }
	age(stranger, 2*maxUnused)
	for i := range maxMixnets {
		check(t, write(t.Context(), folder(i), nil))
		age(folder(i).dir, time.Duration(100-i)*time.Hour)
	}
	testkit.Must(read(folder(0)))
	age(folder(5).dir, maxUnused+time.Hour)
	check(t, write(t.Context(), folder(maxMixnets), nil))
	check(t, write(t.Context(), folder(maxMixnets+1), nil))
	for i := range maxMixnets + 2 {
		if _, err := read(folder(i)); (err != nil) != (i == 1 || i == 5) {
			t.Errorf("mixnet %d: %v", i, err)
		}
	}
	testkit.Must(os.Stat(stranger))
}
