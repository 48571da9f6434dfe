package bench

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A Result is what a [Run] measured.
type Result struct {
	Rows        int    `json:"rows"`
	Servers     int    `json:"servers"`
	Threshold   int    `json:"threshold,omitempty"`
	RecordBytes int    `json:"record_bytes"`
	CPU         string `json:"cpu"`
	Cores       int    `json:"cores"`
	Kernel      string `json:"kernel"`
	// ScalarMul is the yardstick by which figures from different machines compare.
	ScalarMul float64 `json:"g1_scalar_mul_us"`
	Phases    []Phase `json:"phases"`
}

// A Phase is one line of a result. CPU times are milliseconds for each row: a
// server's is the mean of all servers'. A peak is the most memory that the
// party, or any server, had held by the phase's end.
type Phase struct {
	Name        string  `json:"phase"`
	Server      float64 `json:"server_cpu_ms_per_row"`
	Querier     float64 `json:"querier_cpu_ms_per_row"`
	Sender      float64 `json:"sender_cpu_ms_per_row"`
	Auditor     float64 `json:"auditor_cpu_ms_per_row"`
	Wall        float64 `json:"wall_s"`
	ServerPeak  int64   `json:"server_peak_bytes"`
	QuerierPeak int64   `json:"querier_peak_bytes"`
	SenderPeak  int64   `json:"sender_peak_bytes"`
	AuditorPeak int64   `json:"auditor_peak_bytes"`
	BoardBytes  int64   `json:"board_bytes"`
}

func (r *Result) tabulate(start time.Time, run *run) {
	perRow := func(c cost) float64 { return c.CPU.Seconds() * 1000 / float64(r.Rows) }
	audit, audited := Phase{Name: phaseAudit}, start
	for _, name := range run.job.Plan.phases() {
		querier, sender, auditor := run.querier[name], run.sender[name], run.auditor[name]
		p := Phase{
			Name: name, Querier: perRow(querier), Sender: perRow(sender), Auditor: perRow(auditor),
			QuerierPeak: querier.Peak, SenderPeak: sender.Peak, AuditorPeak: auditor.Peak,
		}
		end := later(start, sender.End)
		if name != phaseKeys && name != phaseInputs { // the querier reads those during the mix
			end = later(end, querier.End)
		}
		for _, server := range run.servers {
			p.BoardBytes = max(p.BoardBytes, auditor.Bytes, querier.Bytes, server[name].Bytes)
			p.Server += perRow(server[name]) / float64(r.Servers)
			p.ServerPeak, end = max(p.ServerPeak, server[name].Peak), later(end, server[name].End)
		}
		p.Wall, start = end.Sub(start).Seconds(), end
		r.Phases = append(r.Phases, p)
		audit.Auditor, audit.AuditorPeak, audited = audit.Auditor+p.Auditor, max(audit.AuditorPeak, auditor.Peak), later(audited, auditor.End)
	}
	if run.job.Plan.Audit {
		audit.Wall = audited.Sub(start).Seconds()
		r.Phases = append(r.Phases, audit)
	}
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

// String returns the result as a table. A party with no part in a phase gets a dash.
func (r *Result) String() string {
	number := func(x float64, digits int) string {
		if x == 0 {
			return "-"
		}
		return strconv.FormatFloat(x, 'f', digits, 64)
	}
	megabytes := func(bytes int64, digits int) string { return number(float64(bytes)/1e6, digits) }
	var page strings.Builder
	line := func(cells ...any) {
		fmt.Fprintf(&page, "%-13s %7s %7s %7s %7s %8s  %7s %7s %7s %7s %9s\n", cells...)
	}
	fmt.Fprintf(&page, "%d rows, %d servers\n", r.Rows, r.Servers)
	if r.Threshold > 0 {
		fmt.Fprintf(&page, "Threshold: %d\n", r.Threshold)
	}
	fmt.Fprintf(&page, "Records: %d bytes\nCPU: %s, %d cores\nKernel: %s\nOne G1 scalar multiplication: %.1f µs\n\n",
		r.RecordBytes, r.CPU, r.Cores, r.Kernel, r.ScalarMul)
	fmt.Fprintf(&page, "%-14s %-30s %8s   %-30s %9s\n", "", "CPU ms per row", "Wall", "Peak memory so far, MB", "Board")
	line("Phase", "server", "querier", "sender", "auditor", "s", "server", "querier", "sender", "auditor", "MB")
	for _, p := range r.Phases {
		line(p.Name, number(p.Server, 3), number(p.Querier, 3), number(p.Sender, 3), number(p.Auditor, 3), number(p.Wall, 1),
			megabytes(p.ServerPeak, 0), megabytes(p.QuerierPeak, 0), megabytes(p.SenderPeak, 0), megabytes(p.AuditorPeak, 0),
			megabytes(p.BoardBytes, 2))
	}
	return page.String()
}
