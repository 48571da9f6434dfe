package board

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/tracemix/tmix/wire"
)

// fillingFile is in a store from before its first message until after its last.
const fillingFile = "filling"

// Fill puts the longest of some copies of a log into an empty store, for [Start]
// to serve, and returns the number of its messages. A copy is an archive's file
// or a mirror's folder. Unless each is the beginning of the longest, the error
// is ErrDisagree. A store that holds a log is refused, and left as it is.
//
// Each post's messages get the subjects that Append gave them, so their author
// can neither replace them nor store them twice.
//
// A node of a cluster waits for the others. They must have empty stores too,
// and either be filling from the same copy or have been started as usual.
//
// If Fill is interrupted, Start refuses the store, and clients of the other
// nodes wait, until Fill has been run again.
func Fill(ctx context.Context, m *wire.Manifest, o ServerOptions, copies ...string) (messages int, err error) {
	if err := o.check(); err != nil {
		return 0, err
	}
	if err := checkEmpty(o.Store); err != nil { // before the copies, which may take long
		return 0, err
	}
	longest, err := findLongest(ctx, m, copies)
	if err != nil {
		return 0, err
	}
	// Clients must not find this node before it has the log, or they would
	// take the board for rolled back.
	o.Listen, o.WebSocket, o.CertFile, o.KeyFile = "127.0.0.1:0", "", "", ""
	s, err := newServer(m, o)
	if err != nil {
		return 0, err
	}
	return longest.messages, errors.Join(s.fill(ctx, m, o, longest), s.Close())
}

func (s *Server) fill(ctx context.Context, m *wire.Manifest, o ServerOptions, from *source) error {
	log, marker := orSilent(o.Logger), filepath.Join(o.Store, fillingFile)
	if err := checkEmpty(o.Store); err != nil { // again, now that no board can write to it
		return err
	}
	if err := writeWhole(marker, nil); err != nil {
		return err
	}
	if err := s.listen(ctx); err != nil {
		return fmt.Errorf("starting the board: %w", err)
	}
	conn, err := nats.Connect(s.address, s.hostLogin...)
	if err != nil {
		return err
	}
	defer conn.Close()
	log.Info("filling the store", "from", from.path, "messages", from.messages)
	err = newFiller(conn, m, o.Cluster != nil, from, log).run(ctx)
	if err != nil && !errors.Is(err, errHoldsLog) {
		return fmt.Errorf("filling the store from %s: %w", from.path, err)
	}
	return errors.Join(err, os.Remove(marker), syncDir(o.Store))
}

var errHoldsLog = errors.New("only an empty board can be filled from a copy")

// checkEmpty looks at the files, since merely starting a server may change
// them. A store whose board has run, but was never posted to, is empty.
func checkEmpty(store string) error {
	if refuseHalfFull(store) != nil {
		return nil
	}
	blocks := filepath.Join(store, server.JetStreamStoreDir, streamAccount, "streams", streamName, "msgs")
	entries, err := os.ReadDir(blocks)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("store %s: %w", store, err)
	}
	for _, entry := range entries {
		if info, err := entry.Info(); filepath.Ext(entry.Name()) == ".blk" && (err != nil || info.Size() > 0) {
			return fmt.Errorf("store %s holds a log already, and %w: serve it as it is, or name an empty folder", store, errHoldsLog)
		}
	}
	return nil
}

func refuseHalfFull(store string) error {
	if _, err := os.Lstat(filepath.Join(store, fillingFile)); err != nil {
		return nil //nolint:nilerr // whoever opens the store meets any other error
	}
	return fmt.Errorf("store %s was being filled from a copy, and that was interrupted: run tmix board --from again", store)
}
