// Package page writes an audit as one web page, for a reader who is no
// cryptographer. The page has no script, and fetches nothing.
//
// Start with [Write]. It gathers the facts from a machine, turns them into a
// view, with a file for each section, and lays that out by page.html. Every list
// in a view is bounded, and counts what it leaves out. A view holds users' text
// as it came: the template passes it through the function "text".
package page

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

// Write writes the page for all that m has read. m must have skipped nothing.
func Write(w io.Writer, m *protocols.Machine) error {
	return layout.Execute(w, newView(gather(m)))
}

// facts are all that a page is made from.
type facts struct {
	*protocols.Report
	manifest *wire.Manifest
	inputs   []protocols.Submitted
	outputs  []protocols.Output // none before the mix is done
	spent    []policy.Query
	// request returns what an allowed query asks, and its classes in words.
	request func(id wire.Hash) (protocols.Request, []string)
}

func gather(m *protocols.Machine) *facts {
	f := &facts{Report: m.Report(), manifest: m.Manifest(), spent: m.Spent()}
	f.inputs, _ = m.Inputs()
	f.outputs, _ = m.Outputs()
	f.request = func(id wire.Hash) (protocols.Request, []string) {
		request, _ := m.Request(id)
		return request, m.DescribeClasses(request)
	}
	return f
}

// A view is what page.html shows, in its order.
type view struct {
	Report   *protocols.Report
	Mixed    bool
	Verdict  verdict
	Parties  parties
	Timeline timeline
	Tallies  tallies
	Rejected rejected
	Queries  some[query]
	Crowds   crowds
	Faults   some[protocols.Fault]
}

func newView(f *facts) *view {
	return &view{
		Report: f.Report, Mixed: f.mixed(),
		Verdict: f.verdict(), Parties: f.parties(), Timeline: f.timeline(), Tallies: f.tallies(),
		Rejected: f.rejected(), Queries: f.queries(), Crowds: f.crowds(), Faults: f.faults(),
	}
}

func (f *facts) mixed() bool { return len(f.outputs) > 0 }

var (
	//go:embed page.html
	layoutText string
	//go:embed page.css
	styleText string

	// A browser hashes the style with its line ends made LF.
	style  = strings.ReplaceAll(styleText, "\r\n", "\n")
	layout = template.Must(template.New("page").Funcs(template.FuncMap{
		"style":    func() template.CSS { return template.CSS(style) },
		"security": securityPolicy,
		"text":     text,
		"number":   number,
		"counted":  counted,
		"instance": protocols.InstanceTitle,
		"culprit":  culprit,
	}).Parse(layoutText))
)

// securityPolicy allows the page's own style sheet, and nothing else at all.
func securityPolicy() string {
	hash := sha256.Sum256([]byte(style))
	return "default-src 'none'; style-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'; base-uri 'none'; form-action 'none'"
}
