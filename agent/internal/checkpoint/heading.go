package checkpoint

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"sync"
)

const version = 1

// Go's linker puts a hash of the whole build this near the start of a program.
const buildIDWithin = 64 << 10

// heading is a checkpoint's first line. It names the build, since another may
// hold its state in another form, or have mended a verdict.
var heading = sync.OnceValues(func() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	program, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	build := sha256.New()
	_, err = io.Copy(build, io.LimitReader(program, buildIDWithin))
	size, unseekable := program.Seek(0, io.SeekEnd)
	info, _ := debug.ReadBuildInfo()
	fmt.Fprint(build, size, info)
	return fmt.Appendf(nil, "tmix-checkpoint %d %x\n", version, build.Sum(nil)), errors.Join(err, unseekable)
})
