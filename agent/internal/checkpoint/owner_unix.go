//go:build unix

package checkpoint

import (
	"io/fs"
	"os"
	"syscall"
)

func isOurs(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Geteuid()
}

func isOnlyOurs(info fs.FileInfo) bool { return isOurs(info) && info.Mode().Perm()&0o022 == 0 }
