package home

import (
	"errors"
	"io/fs"
	"os"

	"github.com/gofrs/flock"
)

// hardLink is a variable so that tests can do without it.
var hardLink = os.Link

// placeNew gives a finished file its name, unless that is taken: the error is
// then fs.ErrExist. A bare rename would replace what is there.
func placeNew(from, to string) error {
	if err := hardLink(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return err
	}
	// FAT, exFAT and many network drives have no hard links, and each says so in
	// its own way. There, rivals for a name take turns.
	turn := flock.New(to+".lock"+tempSuffix, flock.SetPermissions(fileMode))
	if err := turn.Lock(); err != nil {
		return err
	}
	taken, err := exists(to)
	if taken {
		err = &fs.PathError{Op: "create", Path: to, Err: fs.ErrExist}
	} else if err == nil {
		err = os.Rename(from, to)
	}
	turn.Close()
	if taken || err == nil { // no sooner, or two could each lock a file of their own
		os.Remove(turn.Path())
	}
	return err
}
