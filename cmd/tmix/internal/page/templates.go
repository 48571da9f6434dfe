package page

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
)

//go:embed templates
var files embed.FS

var (
	baseStyle = inline("base.css")
	pageStyle = inline("page.css")
	script    = inline("live.js")

	// auditPolicy allows the page's own style sheets, and nothing else at all.
	auditPolicy = "default-src 'none'; style-src " + source(baseStyle) + " " + source(pageStyle) + "; base-uri 'none'"

	// SitePolicy is the Content-Security-Policy of the site's pages. It adds the
	// one script, and lets them talk to the site alone.
	SitePolicy = auditPolicy + "; script-src " + source(script) +
		"; connect-src 'self'; frame-src 'self'; form-action 'self'; frame-ancestors 'self'"

	templates = template.Must(template.New("").Funcs(template.FuncMap{
		"baseStyle":   func() template.CSS { return template.CSS(baseStyle) },
		"pageStyle":   func() template.CSS { return template.CSS(pageStyle) },
		"script":      func() template.JS { return template.JS(script) },
		"auditPolicy": func() string { return auditPolicy + "; form-action 'none'" },
		"text":        text,
		"number":      number,
		"counted":     counted,
		"row":         view.RowNumber,
		"instance":    protocols.InstanceTitle,
	}).ParseFS(files, "templates/*.html"))
)

// inline returns a file as a browser hashes it, with its line ends made LF.
func inline(name string) string {
	content, err := files.ReadFile("templates/" + name)
	if err != nil {
		panic(err) // it is embedded
	}
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

// source names an inline style sheet or script in a policy.
func source(content string) string {
	hash := sha256.Sum256([]byte(content))
	return "'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
}
