package home

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
)

func withoutHardLinks(t *testing.T) {
	hardLink = func(from, to string) error { return &os.LinkError{Op: "link", Old: from, New: to, Err: syscall.EPERM} }
	t.Cleanup(func() { hardLink = os.Link })
}

func TestAHomeNeedsNoHardLinks(t *testing.T) {
	withoutHardLinks(t)
	l := &life{dir: filepath.Join(t.TempDir(), "home")}
	for _, step := range l.steps() {
		if err := step.do(); err != nil {
			t.Fatalf("%s: %v", step.name, err)
		}
		for path := range files(t, l.dir) {
			if strings.Contains(path, tempSuffix) {
				t.Errorf("%s left %s behind", step.name, path)
			}
		}
	}
}

func TestWithoutHardLinksOneRivalWins(t *testing.T) {
	withoutHardLinks(t)
	for range 20 {
		path, errs := filepath.Join(t.TempDir(), "file"), make([]error, 8)
		var rivals sync.WaitGroup
		for i := range errs {
			rivals.Go(func() { errs[i] = createFile(path, []byte{byte(i)}) })
		}
		rivals.Wait()
		winner := int(testkit.Must(os.ReadFile(path))[0])
		for i, err := range errs {
			if (i == winner) != (err == nil) || (err != nil && !errors.Is(err, fs.ErrExist)) {
				t.Fatalf("the file is from rival %d, and rival %d got %v", winner, i, err)
			}
		}
	}
}
