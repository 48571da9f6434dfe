package view

import (
	"bytes"
	"fmt"
	"math/big"
	"strings"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/english"
	"github.com/tracemix/tmix/wire"
)

// ModulusWarning is said wherever a mixnet with a modulus of its own is trusted.
const ModulusWarning = "the modulus is not the default, and whoever knows its factors can read every input; " +
	"the checks on it catch accidents, and not a maker who kept the factors"

// HasOwnModulus reports whether the organiser chose a modulus other than the default.
func HasOwnModulus(terms wire.Terms) bool {
	return len(terms.Modulus) > 0 && !bytes.Equal(terms.Modulus, residue.DefaultModulus().Bytes())
}

// IsDefaultModulus is for JSON. It is nil where there is no modulus.
func IsDefaultModulus(terms wire.Terms) *bool {
	if len(terms.Modulus) == 0 {
		return nil
	}
	isDefault := !HasOwnModulus(terms)
	return &isDefault
}

// MixnetName returns the fingerprint, followed by the title if there is one.
func MixnetName(m *wire.Manifest) string { return titled(m.Fingerprint(), m.Title) }

func titled(fingerprint, title string) string {
	if title == "" {
		return fingerprint
	}
	return fingerprint + " (" + title + ")"
}

// A manifestView is a manifest as people and scripts see it.
type manifestView struct {
	Mixnet      wire.Hash   `json:"mixnet"`
	Fingerprint string      `json:"fingerprint"`
	Title       string      `json:"title,omitempty"`
	Parties     []partyView `json:"parties"`
	Servers     []string    `json:"servers"`
	Trust
	IDColumn       string   `json:"id_column"`
	Public         []string `json:"public"`
	Record         []string `json:"record"`
	RecordBytes    int      `json:"record_bytes"`
	Blocks         int      `json:"blocks,omitempty"`
	Pieces         int      `json:"pieces,omitempty"`
	MinRows        int      `json:"min_rows"`
	MaxRows        int      `json:"max_rows"`
	ModulusBits    int      `json:"modulus_bits,omitempty"`
	DefaultModulus *bool    `json:"default_modulus,omitempty"`
	Corrections    bool     `json:"corrections,omitempty"`
	Policy         []string `json:"policy"`
}

type partyView struct {
	Name        string `json:"name"`
	Roles       string `json:"roles"`
	Fingerprint string `json:"fingerprint"`
}

func DescribeManifest(m *wire.Manifest) manifestView {
	v := manifestView{
		Mixnet: m.ID(), Fingerprint: m.Fingerprint(), Parties: describeParties(m),
		IDColumn: m.IDColumn, Public: append([]string{}, m.Public...), Record: m.Record,
		RecordBytes: m.RecordBytes, MinRows: m.MinRows, MaxRows: m.MaxRows,
		Trust: TrustOf(m.Terms), Title: m.Title, Corrections: m.Corrections, Policy: describePolicy(m.Policy),
	}
	if m.Threshold > 0 {
		v.Pieces = m.Pieces()
	} else {
		v.Blocks, v.ModulusBits, v.DefaultModulus = m.Blocks(), new(big.Int).SetBytes(m.Modulus).BitLen(), IsDefaultModulus(m.Terms)
	}
	for _, server := range m.Servers {
		v.Servers = append(v.Servers, server.Name)
	}
	return v
}

func describeParties(m *wire.Manifest) []partyView {
	var parties []partyView
	for _, party := range m.Parties() {
		parties = append(parties, partyView{party.Name, m.Roles(party.Name).String(), party.Fingerprint()})
	}
	return parties
}

// describePolicy returns a line for the whole, and one for each querier.
func describePolicy(p wire.Policy) []string {
	approval := "auto"
	if p.Manual {
		approval = "manual"
	}
	lines := []string{fmt.Sprintf("min_crowd = %d, min_crowd_asked = %d, approval = %q", p.MinCrowd, p.MinCrowdAsked, approval)}
	for _, q := range p.Queriers {
		line := fmt.Sprintf("querier %s: trace_in = %t, trace_out = %t", q.Name, q.TraceIn, q.TraceOut)
		if q.MaxQueries != wire.NoLimit {
			line += fmt.Sprintf(", max_queries = %d", q.MaxQueries)
		}
		if q.MaxAsked != wire.NoLimit {
			line += fmt.Sprintf(", max_asked = %d", q.MaxAsked)
		}
		if len(q.WholeGroups) > 0 {
			line += fmt.Sprintf(", whole_groups = %q", q.WholeGroups)
		}
		for _, distinct := range q.MinDistinct {
			line += fmt.Sprintf(", min_distinct.%q = %d", distinct.Column, distinct.Least)
		}
		lines = append(lines, line)
	}
	return lines
}

func (v manifestView) Write(page *Text) {
	columns := func(names []string) string {
		if len(names) == 0 {
			return "none"
		}
		return QuoteSome(names)
	}
	id, servers, units := "random", "Mixing order", english.Counted(v.Blocks, "block")
	if v.IDColumn != "" {
		id = columns([]string{v.IDColumn})
	}
	if v.Threshold > 0 {
		servers, units = "Servers", english.Counted(v.Pieces, "piece")
	}
	if v.Title != "" {
		page.Line("Title: %s", v.Title)
	}
	writeParties(page, v.Parties)
	page.Line("%s: %s", servers, strings.Join(v.Servers, ", "))
	v.Trust.Write(page)
	page.Line("Id: %s", id)
	page.Line("Public columns: %s", columns(v.Public))
	page.Line("Record columns: %s", columns(v.Record))
	page.Line("Record size: at most %d bytes, in %s", v.RecordBytes, units)
	page.Line("Rows: at least %d in all, at most %d from each submitter", v.MinRows, v.MaxRows)
	switch {
	case v.DefaultModulus == nil:
	case *v.DefaultModulus:
		page.Line("Modulus: the default, RSA-2048")
	default:
		page.Line("Modulus: the organiser's own, of %d bits", v.ModulusBits)
	}
	if v.Corrections {
		page.Line("Corrections: a submitter may withdraw its own rows until it signs off")
	}
	page.Section("Policy", v.Policy)
}

func writeParties(page *Text, parties []partyView) {
	var lines []string
	width := 0
	for _, party := range parties {
		width = max(width, len(party.Name))
	}
	for _, party := range parties {
		lines = append(lines, fmt.Sprintf("%-*s  %s  %s", width, party.Name, party.Fingerprint, party.Roles))
	}
	page.Section("Parties", lines)
}
