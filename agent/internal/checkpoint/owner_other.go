//go:build !unix

package checkpoint

import "io/fs"

// Here a file has the rights of its folder, and the user's own folders are private.

func isOurs(fs.FileInfo) bool     { return true }
func isOnlyOurs(fs.FileInfo) bool { return true }
