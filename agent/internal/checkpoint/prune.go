package checkpoint

import (
	"encoding/hex"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/tracemix/tmix/wire"
)

// A cache keeps the mixnets that were used last, and none that is long unused.
const (
	maxMixnets = 8
	maxUnused  = 30 * 24 * time.Hour
)

// prune does what it can, and touches only folders that are named like a mixnet.
func prune(dir string, now time.Time) {
	entries, _ := os.ReadDir(dir)
	var mixnets []fs.FileInfo
	for _, entry := range entries {
		id, notHex := hex.DecodeString(entry.Name())
		if info, err := entry.Info(); err == nil && info.IsDir() && notHex == nil && len(id) == len(wire.Hash{}) {
			mixnets = append(mixnets, info)
		}
	}
	slices.SortFunc(mixnets, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	for i, info := range mixnets {
		if i >= maxMixnets || now.Sub(info.ModTime()) > maxUnused {
			os.RemoveAll(filepath.Join(dir, info.Name()))
		}
	}
}
