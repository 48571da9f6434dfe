//go:build unix

package home

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"syscall"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
)

// An image is a disk's content, by inode.
type image struct {
	files map[uint64][]byte
	dirs  map[uint64]map[string]node
}

type node struct {
	inode uint64
	isDir bool
}

func nodeAt(path string) node {
	info := testkit.Must(os.Stat(path))
	return node{info.Sys().(*syscall.Stat_t).Ino, info.IsDir()}
}

func newImage() image { return image{map[uint64][]byte{}, map[uint64]map[string]node{}} }

// sync records what syncing path makes durable: a file's bytes but not its
// name, or a folder's names but not their bytes.
func (im image) sync(path string) {
	n := nodeAt(path)
	if !n.isDir {
		im.files[n.inode] = testkit.Must(os.ReadFile(path))
		return
	}
	im.dirs[n.inode] = map[string]node{}
	for _, e := range testkit.Must(os.ReadDir(path)) {
		im.dirs[n.inode][e.Name()] = nodeAt(filepath.Join(path, e.Name()))
	}
}

func (im image) restore(t *testing.T, n node, path string) {
	if !n.isDir {
		check(t, os.WriteFile(path, im.files[n.inode], fileMode))
		return
	}
	check(t, os.MkdirAll(path, dirMode))
	for name, child := range im.dirs[n.inode] {
		im.restore(t, child, filepath.Join(path, name))
	}
}

type crash struct {
	name string
	disk image
	done map[string]bool // the steps that had returned
}

func (c crash) same(other crash) bool {
	return len(c.done) == len(other.done) && reflect.DeepEqual(c.disk, other.disk)
}

// A home's life is cut short on either side of each sync, and after each step:
// by a kill, which keeps all that was written, and by a power cut, which keeps
// only what was synced.
func TestCrashes(t *testing.T) {
	root := t.TempDir()
	l := &life{dir: filepath.Join(root, "home")}
	durable, done := newImage(), map[string]bool{}
	held := map[node]bool{} // kept open, so that no inode is used twice
	var crashes []crash
	snapshot := func(when string) {
		written := newImage()
		check(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			written.sync(path)
			if n := nodeAt(path); !held[n] {
				f := testkit.Must(os.Open(path))
				t.Cleanup(func() { f.Close() })
				held[n] = true
			}
			return err
		}))
		synced := image{maps.Clone(durable.files), maps.Clone(durable.dirs)}
		for _, c := range []crash{{"kill " + when, written, maps.Clone(done)}, {"power cut " + when, synced, maps.Clone(done)}} {
			if !slices.ContainsFunc(crashes, c.same) {
				crashes = append(crashes, c)
			}
		}
	}

	original := syncFile
	defer func() { syncFile = original }()
	for _, step := range l.steps() {
		syncs := 0
		syncFile = func(f *os.File) error {
			syncs++
			snapshot(fmt.Sprintf("before sync %d of %s", syncs, step.name))
			durable.sync(f.Name())
			snapshot(fmt.Sprintf("after sync %d of %s", syncs, step.name))
			return nil
		}
		check(t, step.do())
		done[step.name] = true
		snapshot("after " + step.name)
	}
	syncFile = original

	for _, c := range crashes {
		t.Run(c.name, func(t *testing.T) {
			dir := t.TempDir()
			c.disk.restore(t, nodeAt(root), dir)
			l.checkRecovery(t, filepath.Join(dir, "home"), c.done)
		})
	}
}

// checkRecovery checks that the steps that had returned are kept, and that the
// one under way happened wholly or not at all.
func (l *life) checkRecovery(t *testing.T, dir string, done map[string]bool) {
	h, err := Open(dir, nil)
	if errors.Is(err, fs.ErrNotExist) && !done["create"] {
		_, err = Create(dir, "ann", nil)
		check(t, err)
		return
	}
	check(t, err)
	if string(testkit.Must(os.ReadFile(h.path(publicFile)))) != string(l.home.Signer().Identity().Encode()) {
		t.Error("the identity changed")
	}
	if d, _, err := h.Decision(mixnet, "close"); err != nil || done["decide"] && !d.Approve {
		t.Errorf("the decision is lost (%v)", err)
	}

	seed := l.store.Seed()
	if done["retire"] && (onDisk(t, dir, seed[:]) || onDisk(t, dir, []byte("body 1"))) {
		t.Error("the seed or a draft outlived Retire")
	}
	s, err := h.Lock(mixnet)
	if done["retire"] || done["unspool"] && err != nil {
		wantError(t, err, ErrRetired, "")
		if onDisk(t, dir, seed[:]) {
			t.Error("the seed outlived ErrRetired")
		}
		return
	}
	check(t, err)
	defer s.Close()

	if done["lock"] && s.Seed() != seed {
		t.Error("the seed changed")
	}
	if done["commit"] || len(s.Intents()) > 0 {
		wantPosts(t, s, []int{1}, []int{1})
	}
	if done["note"] && (s.Furthest() != lifeMark || !s.Verified(lifeDigest)) {
		t.Error("the note is lost")
	}
	rows, kept, err := spooled(s, lifeTag)
	if check(t, err); kept && (done["unspool"] || !slices.Equal(rows, lifeRows)) {
		t.Errorf("the spool holds %q", rows)
	}
	if !kept && done["spool"] && !done["decide"] {
		t.Error("the spooled rows are lost")
	}
	for path := range files(t, s.path(spoolDir)) {
		if path != s.spoolPath(lifeTag) {
			t.Errorf("%s was not swept", path)
		}
	}
	check(t, s.Commit(post(1)))
	wantPosts(t, s, []int{1}, []int{1})
}
