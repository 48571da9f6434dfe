// Package page writes an audit as one self-contained web page.
//
// Start with Write.
package page

import (
	"html/template"
	"io"

	"github.com/tracemix/tmix/protocols"
)

var layout = template.Must(template.New("page").Parse(`<!doctype html>
<meta charset="utf-8"><title>Audit of mixnet {{.Fingerprint}}</title>
<h1>Mixnet {{.Fingerprint}}</h1>
<p>Phase: {{.Phase}}. {{.Posts}} posts, {{.Accepted}} accepted rows, {{.FaultCount}} faults.</p>
`))

// Write writes the page for all that m has read. m must have skipped nothing.
func Write(w io.Writer, m *protocols.Machine) error {
	return layout.Execute(w, m.Report())
}
