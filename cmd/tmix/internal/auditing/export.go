package auditing

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/english"
)

func ExportCommand(a *cli.App) *cobra.Command {
	var from string
	var force bool
	cmd := &cobra.Command{
		Use:   "export FILE",
		Short: "Write the whole board to one archive file",
		Long: `Write the manifest and every message on the board to one file, which the commands
that only read take with --from; - is standard output. An earlier archive of the
mixnet is replaced only if the new one holds all of it.`,
		GroupID: cli.GroupInspect,
		Args:    cli.Takes(1, 1),
		RunE:    a.Run(func(ctx context.Context, args []string) error { return export(ctx, a, args[0], from, force) }),
	}
	cli.AddFromFlag(cmd, &from)
	cmd.Flags().BoolVar(&force, "force", false, "replace the file, whatever it holds")
	return cmd
}

func export(ctx context.Context, a *cli.App, path, from string, force bool) error {
	source, err := a.OpenSource(from)
	if err != nil {
		return err
	}
	var messages int
	write := func(w io.Writer) (err error) {
		messages, err = board.Export(ctx, w, source.Manifest, source.Source)
		return err
	}
	if path == "-" {
		if source.Archive || cli.IsTerminal(a.Stdout) {
			return errors.New("only the board goes to standard output, and never to a terminal: name a file")
		}
		return write(a.Stdout)
	}
	if err := cli.CheckDestination(path, force); errors.Is(err, fs.ErrExist) {
		earlier := earlierArchive(a, path, source)
		if earlier == nil {
			return cli.OrForce(err)
		}
		source.Source, force = &extension{source.Source, earlier, path}, true
	} else if err != nil {
		return err
	}
	if err := cli.WriteFile(path, force, write); err != nil {
		return cli.OrForce(err)
	}
	return a.Print(map[string]any{"file": path, "messages": messages}, new(view.Text).Line("wrote %s to %s", english.Counted(messages, "message"), path))
}

// earlierArchive returns the file's archive, if it is one of the same mixnet.
func earlierArchive(a *cli.App, path string, s *cli.Source) *board.Archive {
	file, err := a.Open(path)
	if err != nil {
		return nil
	}
	archive, err := board.OpenArchive(file)
	if err != nil || archive.Manifest().ID() != s.Manifest.ID() {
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
		return nil, cli.CheckFailed("%s is kept, since it cannot be compared with the log: %w; pass --force to replace it", e.path, errOld)
	case errOld != nil:
		return nil, errOld
	case err != nil || !bytes.Equal(message, old):
		return nil, cli.CheckFailed("%w: %s holds messages that the log now lacks, and is kept; export to another file", board.ErrRewritten, e.path)
	}
	return message, err
}
