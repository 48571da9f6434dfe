package serving

import (
	"slices"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// metrics describe a server's view of the board. They hold only what is public.
type metrics struct {
	registry *prometheus.Registry
	server   string
	link     *board.Link

	joined     atomic.Bool   // it has read the whole board once
	lastPostAt atomic.Uint64 // the sequence of the last post's last message

	posts, bytes, faults                  prometheus.Counter
	rows, mixed, due, approvals, lastPost prometheus.Gauge
}

func newMetrics(manifest *wire.Manifest, server, version string, link *board.Link) *metrics {
	registry := prometheus.NewRegistry()
	factory := promauto.With(registry)
	counter := func(name, help string) prometheus.Counter {
		return factory.NewCounter(prometheus.CounterOpts{Name: name, Help: help})
	}
	gauge := func(name, help string) prometheus.Gauge {
		return factory.NewGauge(prometheus.GaugeOpts{Name: name, Help: help})
	}
	factory.NewGauge(prometheus.GaugeOpts{
		Name: "tmix_info", Help: "Always 1. The labels name the mixnet, the server and the version.",
		ConstLabels: prometheus.Labels{"mixnet": manifest.Fingerprint(), "server": server, "version": version},
	}).Set(1)
	health := func(name, help string, value func(board.Health) float64) {
		factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, func() float64 { return value(link.Health()) })
	}
	health("tmix_board_reachable", "1 while the board answers.", func(h board.Health) float64 { return cli.OneIf(h.Reachable) })
	health("tmix_board_full", "1 while a post waits for room on the board.", func(h board.Health) float64 { return cli.OneIf(h.Full) })
	health("tmix_unread_messages", "Messages on the board that this server has yet to read.", func(h board.Health) float64 { return float64(h.Unread) })
	return &metrics{
		registry: registry, server: server, link: link,
		posts:     counter("tmix_posts_total", "Posts read from the board."),
		bytes:     counter("tmix_post_bytes_total", "Bytes in their bodies."),
		faults:    counter("tmix_faults_total", "Wrong posts among them."),
		rows:      gauge("tmix_submitted_rows", "Rows posted, accepted or not."),
		mixed:     gauge("tmix_mixed", "1 once the mix is done."),
		due:       gauge("tmix_steps_due", "Steps that wait for this server."),
		approvals: gauge("tmix_approvals_due", "Decisions that wait for this server's operator."),
		lastPost:  gauge("tmix_last_post_timestamp_seconds", "When the board stored the last post that was read."),
	}
}

func (x *metrics) observe(m *protocols.Machine, verdict *protocols.Verdict) {
	x.posts.Inc()
	x.bytes.Add(float64(verdict.Post.Size))
	x.lastPostAt.Store(verdict.Sequence)
	if verdict.Fault != nil {
		x.faults.Inc()
	}
	if m.Status(protocols.Mix).State == protocols.Done {
		x.mixed.Set(1)
	}
	var rows, due, approvals float64
	for _, submitter := range m.Submitters() {
		rows += float64(submitter.Rows)
	}
	for _, status := range m.Waiting() {
		switch {
		case status.Instance == protocols.Intake || !slices.Contains(status.Awaited, x.server):
		case status.NeedsApproval():
			approvals++
		default:
			due++
		}
	}
	x.rows.Set(rows)
	x.due.Set(due)
	x.approvals.Set(approvals)
}
