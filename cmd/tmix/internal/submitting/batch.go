package submitting

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/wire"
)

// read tells a table from an encrypted file by its content, and checks it as
// far as can be done without the board.
func (s *submission) read(path string) error {
	if s.receipts != "" && (s.receipts == "-" || cli.SameFile(s.receipts, path) || s.rollPath != nil && cli.SameFile(s.receipts, *s.rollPath)) {
		return errors.New("--receipts needs the name of a file of its own")
	}
	file, err := s.Open(path)
	if err != nil {
		return err
	}
	if s.name = path; path == "-" {
		s.name = "standard input"
	}
	if s.roll, err = s.ReadRoll(s.rollPath, s.manifest, s.table.Beside()); err != nil {
		return err
	}
	content := bufio.NewReader(file)
	if start, _ := content.Peek(16); wire.IsEncryptedRows(start) {
		return s.readEncrypted(file, content)
	}
	t, err := table.Read(content, s.name, s.table)
	if err != nil {
		return err
	}
	s.Console.Note(t.Notes...)
	if s.batch.Rows, err = s.RowsOf(t, s.manifest); err != nil {
		return err
	}
	s.lines = linesOf(t)
	return s.refuseStrangers(len(s.lines), func(i int) string { return s.batch.Rows[i].ID })
}

// readEncrypted leaves a file on disk. Only what comes through a pipe is held.
func (s *submission) readEncrypted(file, content io.Reader) error {
	if onDisk, ok := file.(*os.File); ok && file != s.Stdin {
		if info, err := onDisk.Stat(); err == nil && info.Mode().IsRegular() {
			s.batch.Encrypted = wire.ScanEncryptedRows(onDisk, info.Size())
		}
	}
	if s.batch.Encrypted == nil {
		data, err := io.ReadAll(content)
		if err != nil {
			return err
		}
		s.batch.Encrypted = wire.ScanEncryptedRows(bytes.NewReader(data), int64(len(data)))
	}
	var last *wire.EncryptedRows
	for part, err := range s.batch.Encrypted {
		if last = part; err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	switch {
	case last.Mixnet != s.manifest.ID():
		return fmt.Errorf("%s was encrypted for another mixnet than %s", s.name, view.MixnetName(s.manifest))
	case len(last.Rows) == 0:
		return fmt.Errorf("%s is empty: it has no rows", s.name)
	case s.onlyNew:
		return errors.New("--new is for a table: each row of an encrypted file is posted once anyway")
	}
	return nil
}
