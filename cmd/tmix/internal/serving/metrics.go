package serving

import (
	"fmt"
	"net"
	"net/http"
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// metrics describe a server's view of the board. They hold only what is public.
type metrics struct {
	registry *prometheus.Registry
	server   string

	posts, bytes, faults                  prometheus.Counter
	rows, mixed, due, approvals, lastPost prometheus.Gauge
}

func newMetrics(manifest *wire.Manifest, server, version string) *metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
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
	return &metrics{
		registry: registry, server: server,
		posts:     counter("tmix_posts_total", "Posts read from the board."),
		bytes:     counter("tmix_post_bytes_total", "Bytes in their bodies."),
		faults:    counter("tmix_faults_total", "Wrong posts among them."),
		rows:      gauge("tmix_submitted_rows", "Rows posted, accepted or not."),
		mixed:     gauge("tmix_mixed", "1 once the mix is done."),
		due:       gauge("tmix_steps_due", "Steps that wait for this server."),
		approvals: gauge("tmix_approvals_due", "Decisions that wait for this server's operator."),
		lastPost:  gauge("tmix_last_post_timestamp_seconds", "When the last post was read."),
	}
}

func (x *metrics) observe(m *protocols.Machine, verdict *protocols.Verdict) {
	x.posts.Inc()
	x.bytes.Add(float64(verdict.Post.Size))
	x.lastPost.SetToCurrentTime()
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

// offerMetrics answers on an address until the command ends.
func offerMetrics(a *cli.App, address string, x *metrics) error {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	mux.Handle("GET /metrics", promhttp.HandlerFor(x.registry, promhttp.HandlerOpts{}))
	server := &http.Server{
		Handler: mux, ErrorLog: a.Logger.StandardLogger(nil),
		ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: 2 * time.Minute,
	}
	go func() { _ = server.Serve(listener) }() // it ends with Close
	a.AtEnd(server.Close)
	a.Logger.Info("offering health and metrics", "url", "http://"+listener.Addr().String())
	return nil
}
