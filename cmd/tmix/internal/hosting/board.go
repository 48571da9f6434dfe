package hosting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

type boardFlags struct {
	server  board.ServerOptions
	cluster board.ClusterOptions
	from    []string
	metrics string
}

func BoardCommand(a *cli.App) *cobra.Command {
	var f boardFlags
	cmd := &cobra.Command{
		Use:   "board --store DIR --listen HOST:PORT [--from ARCHIVE|DIR...]",
		Short: "Run the bulletin board (host)",
		Long: `Run the board until stopped, with the rights that the manifest gives. It prints
its address once it is listening. It needs no home, and holds no secret.

With --from, it first fills an empty store from the longest of some copies of the
log: archives from tmix export, or the folders of tmix mirror and serve --mirror.`,
		Example: "  tmix board --store /var/lib/tmix --listen 0.0.0.0:4222 --tls-cert cert.pem --tls-key key.pem",
		GroupID: cli.GroupSetUp,
		Args: func(cmd *cobra.Command, args []string) error {
			if f.from != nil {
				return nil // more copies
			}
			return cli.Takes(0, 0)(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			return explainPlaintext(runBoard(cmd.Context(), a, f.options(), append(f.from, args...), f.metrics))
		},
	}
	cmd.Flags().StringArrayVar(&f.from, "from", nil, "fill an empty store from the longest of these `copies`: archives, or mirrors' folders")
	cmd.Flags().StringVar(&f.metrics, "metrics", "", "offer /healthz, /readyz and Prometheus /metrics on this `address`, HOST:PORT")
	cmd.AddCommand(&cobra.Command{
		Use:   "config",
		Short: "Print the same board as a configuration for a stock nats-server",
		Args:  cli.Takes(0, 0),
		RunE:  func(*cobra.Command, []string) error { return explainPlaintext(printBoardConfig(a, f.options())) },
	})
	flags := cmd.PersistentFlags()
	flags.StringVar(&f.server.Store, "store", "", "the `folder` that holds the log")
	flags.StringVar(&f.server.Listen, "listen", "127.0.0.1:4222", "the `address` for clients; port 0 picks a free one")
	flags.StringVar(&f.server.WebSocket, "websocket", "", "a second `address`, for clients that use ws:// or wss://")
	flags.StringVar(&f.server.CertFile, "tls-cert", "", "the certificate for clients, a PEM `file`")
	flags.StringVar(&f.server.KeyFile, "tls-key", "", "its key, a PEM `file`")
	flags.BoolVar(&f.server.AllowPlaintext, "allow-plaintext", false, "listen beyond loopback without TLS")
	flags.Var((*byteSize)(&f.server.MaxBytes), "max-bytes", "the most that the log may hold, such as 200GB (default: the disk's size)")
	flags.Var((*byteSize)(&f.server.Quota), "quota", "the most that each submitter or querier may store (default: what the manifest allows for in format 2, and no limit in format 1)")
	flags.StringVar(&f.cluster.Node, "node", "", "this node's `name` in a cluster of three")
	flags.StringVar(&f.cluster.Listen, "cluster-listen", "", "the `address` for the other nodes")
	flags.StringSliceVar(&f.cluster.Routes, "routes", nil, "the other nodes' cluster `addresses`")
	flags.StringVar(&f.cluster.CertFile, "cluster-cert", "", "the certificate for the other nodes, a PEM `file`")
	flags.StringVar(&f.cluster.KeyFile, "cluster-key", "", "its key, a PEM `file`")
	flags.StringVar(&f.cluster.CAFile, "cluster-ca", "", "the authority that signs the nodes and nothing else, a PEM `file`")
	return cmd
}

func (f *boardFlags) options() board.ServerOptions {
	options, c := f.server, f.cluster
	if cmp.Or(c.Node, c.Listen, c.CertFile, c.KeyFile, c.CAFile) != "" || c.Routes != nil {
		options.Cluster = &c
	}
	return options
}

func runBoard(ctx context.Context, a *cli.App, options board.ServerOptions, copies []string, metrics string) error {
	if options.Store == "" {
		return errors.New("--store is missing: the board needs a folder for its log")
	}
	a.BecomeService()
	manifest, err := a.LoadManifest()
	if err != nil {
		return err
	}
	options.Logger = a.Logger
	starting, cancel := a.WithTimeout(ctx)
	defer cancel()
	if copies != nil {
		messages, err := board.Fill(starting, manifest, options, copies...)
		if err != nil {
			return err
		}
		a.Logger.Info("the store is filled; from now on, start the board without --from", "messages", messages)
	}
	server, err := board.Start(starting, manifest, options)
	if err != nil {
		return err
	}
	if err = announceBoard(a, server, options.Store, metrics); err == nil {
		<-ctx.Done()
		a.Logger.Info("stopping")
	}
	return errors.Join(err, server.Close())
}

func announceBoard(a *cli.App, server *board.Server, store, metrics string) error {
	if metrics != "" {
		if err := a.OfferHealth(metrics, prometheus.NewRegistry(), server.Ready); err != nil {
			return err
		}
	}
	a.Logger.Info("the board is listening", "address", server.URL(), "store", store)
	urls, text := map[string]string{"url": server.URL()}, new(view.Text).Line("%s", server.URL())
	if url := server.WebSocketURL(); url != "" {
		urls["websocket_url"] = url
		text.Line("%s", url)
	}
	return a.Print(urls, text)
}

func printBoardConfig(a *cli.App, options board.ServerOptions) error {
	manifest, err := a.LoadManifest()
	if err != nil {
		return err
	}
	options.Store = cmp.Or(options.Store, "store")
	config, err := board.Config(manifest, options)
	if err == nil {
		_, err = io.WriteString(a.Stdout, config)
	}
	return err
}

// explainPlaintext adds the flags' names, which package board does not know.
func explainPlaintext(err error) error {
	if err != nil && strings.Contains(err.Error(), "beyond loopback") {
		return fmt.Errorf("%w (--tls-cert for clients and --cluster-cert for nodes, or --allow-plaintext)", err)
	}
	return err
}
