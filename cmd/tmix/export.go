package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/board"
)

func newExportCommand(a *app) *cobra.Command {
	var from string
	var force bool
	cmd := &cobra.Command{
		Use:   "export FILE",
		Short: "Write the whole board to one archive file",
		Long: `Write the manifest and every message on the board to one file, which the commands
that only read take with --from; - is standard output. An earlier archive of the
mixnet is replaced only if the new one holds all of it.`,
		GroupID: groupInspect,
		Args:    takes(1, 1),
		RunE:    a.run(func(ctx context.Context, args []string) error { return a.export(ctx, args[0], from, force) }),
	}
	addFromFlag(cmd, &from)
	cmd.Flags().BoolVar(&force, "force", false, "replace the file, whatever it holds")
	return cmd
}

func (a *app) export(ctx context.Context, path, from string, force bool) error {
	source, err := a.openSource(from)
	if err != nil {
		return err
	}
	var messages int
	write := func(w io.Writer) (err error) {
		messages, err = board.Export(ctx, w, source.manifest, source.Source)
		return err
	}
	if path == "-" {
		if source.archive || isTerminal(a.stdout) {
			return errors.New("only the board goes to standard output, and never to a terminal: name a file")
		}
		return write(a.stdout)
	}
	if err := checkDestination(path, force); errors.Is(err, fs.ErrExist) {
		earlier := a.earlierArchive(path, source)
		if earlier == nil {
			return orForce(err)
		}
		source.Source, force = &extension{source.Source, earlier, path}, true
	} else if err != nil {
		return err
	}
	if err := writeFile(path, force, write); err != nil {
		return orForce(err)
	}
	return a.print(map[string]any{"file": path, "messages": messages}, new(text).line("wrote %s to %s", counted(messages, "message"), path))
}

// earlierArchive returns the file's archive, if it is one of the same mixnet.
func (a *app) earlierArchive(path string, s *source) *board.Archive {
	file, err := a.open(path)
	if err != nil {
		return nil
	}
	archive, err := board.OpenArchive(file)
	if err != nil || archive.Manifest().ID() != s.manifest.ID() {
		return nil
	}
	return archive
}

// An extension is a log that must begin with an earlier archive of it. If it
// does not, that archive is the evidence, and must not be replaced.
type extension struct {
	board.Source
	earlier *board.Archive
	path    string
}

func (e *extension) Next(ctx context.Context) ([]byte, error) {
	message, err := e.Source.Next(ctx)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch old, errOld := e.earlier.Next(ctx); {
	case errors.Is(errOld, io.EOF):
	case errors.Is(errOld, board.ErrDamaged):
		return nil, checkFailed("%s is kept, since it cannot be compared with the log: %w; pass --force to replace it", e.path, errOld)
	case errOld != nil:
		return nil, errOld
	case err != nil || !bytes.Equal(message, old):
		return nil, checkFailed("%w: %s holds messages that the log now lacks, and is kept; export to another file", board.ErrRewritten, e.path)
	}
	return message, err
}
