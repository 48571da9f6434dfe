package board

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tracemix/tmix/wire"
)

// mirrorOf returns the folder of a closed mirror that holds the messages.
func mirrorOf(t *testing.T, messages ...[]byte) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "mirror")
	check(t, extend(t, dir, messages))
	return dir
}

// extend has the mirror in dir follow a board with these messages.
func extend(t *testing.T, dir string, messages [][]byte) error {
	m, err := OpenMirror(dir, mixnet)
	if err != nil {
		return err
	}
	_, err = drain(t.Context(), m.Tee(&list{messages, io.EOF}))
	return errors.Join(err, m.Close())
}

func readCopy(t *testing.T, dir string) ([][]byte, error) {
	c, err := OpenCopy(dir)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	return drain(t.Context(), must(c.Read(0)))
}

func wantCopy(t *testing.T, dir string, want [][]byte) {
	t.Helper()
	c, err := OpenCopy(dir)
	check(t, err)
	defer c.Close()
	for skip := range len(want) + 1 {
		wantLog(t, must(c.Read(skip)), want[skip:])
	}
	stream, size, err := c.Stream()
	check(t, err)
	if file := must(io.ReadAll(stream)); !bytes.Equal(file, export(mixnet, want...)) || size != int64(len(file)) || c.Len() != len(want) {
		t.Fatalf("the copy has %d messages, and its stream is not the archive of the %d expected", c.Len(), len(want))
	}
}

func TestCopyOpensWhileItGrows(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	m := must(OpenMirror(dir, mixnet))
	defer m.Close()
	early := must(OpenCopy(dir))
	defer early.Close()
	tee := m.Tee(&list{someMessages, io.EOF})
	for i := range someMessages {
		must(tee.Next(t.Context()))
		wantCopy(t, dir, someMessages[:i+1])
		if i == 1 {
			check(t, m.Sync())
		}
	}
	wantLog(t, must(early.Read(0)), nil)
	_, err := early.Read(1)
	wantError(t, err, nil, "a copy that has 0")
	_, err = OpenMirror(dir, mixnet)
	wantError(t, err, nil, "in use by another process")
}

// A writer can die at any byte of either file, and a backup can catch the two at different times.
func TestCopyOpensAfterAnyCut(t *testing.T) {
	t.Parallel()
	dir := mirrorOf(t, someMessages...)
	messagesPath, indexPath := filepath.Join(dir, messagesFile), filepath.Join(dir, indexFile)
	messages, index := must(os.ReadFile(messagesPath)), must(os.ReadFile(indexPath))
	end := func(n int) int { return len(export(mixnet, someMessages[:n]...)) - (recordHead + 8 + 32) }
	whole := 0
	for size := end(0); size <= len(messages); size++ {
		if size == end(min(whole+1, len(someMessages))) {
			whole++
		}
		check(t, os.WriteFile(messagesPath, messages[:size], 0o600))
		check(t, os.WriteFile(indexPath, index[:int(indexHeading)+size%(4*indexEntry+1)], 0o600))
		wantCopy(t, dir, someMessages[:whole])
		if size%97 == 0 {
			check(t, extend(t, dir, someMessages))
			if !bytes.Equal(must(os.ReadFile(messagesPath)), messages) || !bytes.Equal(must(os.ReadFile(indexPath)), index) {
				t.Fatalf("a mirror cut at %d did not grow into the same files", size)
			}
		}
	}
	// A power cut can leave zeros in place of what was not synced.
	check(t, os.WriteFile(messagesPath, slices.Concat(messages, make([]byte, 100)), 0o600))
	check(t, os.WriteFile(indexPath, slices.Concat(index, make([]byte, 20)), 0o600))
	wantCopy(t, dir, someMessages)
	more := append(slices.Clone(someMessages), []byte("more"))
	check(t, extend(t, dir, more))
	wantCopy(t, dir, more)
}

func TestCopyReportsDamageAndIsNotMended(t *testing.T) {
	t.Parallel()
	dir := mirrorOf(t, someMessages...)
	path := filepath.Join(dir, messagesFile)
	sound := must(os.ReadFile(path))
	for i := 0; i < len(sound); i += 3 {
		changed := slices.Clone(sound)
		changed[i] ^= 1 << (i % 8)
		check(t, os.WriteFile(path, changed, 0o600))
		_, err := readCopy(t, dir)
		wantError(t, err, ErrDamaged, "")
		if i%51 == 0 {
			wantError(t, extend(t, dir, someMessages), ErrDamaged, dir)
			if !bytes.Equal(must(os.ReadFile(path)), changed) {
				t.Fatalf("a mirror with damage at byte %d was written to", i)
			}
		}
	}
	check(t, os.WriteFile(path, sound, 0o600))

	// A wrong index may be ignored, but must never cost a message.
	path = filepath.Join(dir, indexFile)
	sound = must(os.ReadFile(path))
	for i := range sound {
		changed := slices.Clone(sound)
		changed[i] ^= 1 << (i % 8)
		check(t, os.WriteFile(path, changed, 0o600))
		got, err := readCopy(t, dir)
		_, newer := errors.AsType[*wire.VersionError](err)
		if newer != (i >= len(mirrorMagic) && i < int(indexHeading)) || (!newer && !errors.Is(err, ErrDamaged) && len(got) != len(someMessages)) {
			t.Fatalf("damage at byte %d of the index gave %d messages and %v", i, len(got), err)
		}
	}
}

func TestMirrorIsKeptWhenContradicted(t *testing.T) {
	t.Parallel()
	dir := mirrorOf(t, someMessages...)
	wantError(t, extend(t, dir, someMessages[:3]), ErrRewritten, "it has 3 messages, and the mirror has 4")
	forked := slices.Concat(someMessages[:1], [][]byte{[]byte("other")}, someMessages[2:], someMessages)
	wantError(t, extend(t, dir, forked), ErrRewritten, "its message 2 is not the mirror's; "+dir+" is kept")
	_, err := OpenMirror(dir, otherMixnet)
	wantError(t, err, nil, "belongs to another mixnet")
	wantCopy(t, dir, someMessages)

	check(t, os.Remove(filepath.Join(dir, messagesFile)))
	wantError(t, extend(t, dir, nil), nil, "use an empty folder")
	_, err = OpenCopy(dir)
	wantError(t, err, nil, "no mirror's folder")
}
