package wire

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestManifest(t *testing.T) {
	terms := testTerms()
	m := must(NewManifest(terms, signer("org")))
	terms.Record[0], terms.Modulus[0] = "changed", 0
	again := must(ParseManifest(m.Encode()))
	if !reflect.DeepEqual(m.Terms, testTerms()) || !reflect.DeepEqual(again.Terms, m.Terms) || again.ID() != m.ID() {
		t.Errorf("the terms became %+v", again.Terms)
	}
	if must(NewManifest(testTerms(), signer("org"))).ID() == m.ID() {
		t.Error("two mixnets have one id")
	}
	if got := m.Parties(); !slices.Equal(got, identities("org", "ann", "bob", "booth", "court")) {
		t.Errorf("the parties are %v", got)
	}
	for name, want := range map[string]string{"org": "organiser, submitter", "bob": "server", "court": "querier", "eve": "none"} {
		if got := m.Roles(name).String(); got != want {
			t.Errorf("%s is %s, want %s", name, got, want)
		}
	}
	_, err := NewManifest(testTerms(), signer("ann"))
	wantError(t, err, "only the organiser, org,")
}

func TestBlocks(t *testing.T) {
	for size, want := range map[int]int{1: 1, 200: 1, 201: 2, 6896: MaxBlocks} {
		terms := testTerms()
		terms.RecordBytes = size
		if got := must(NewManifest(terms, signer("org"))).Blocks(); got != want {
			t.Errorf("%d bytes take %d blocks, want %d", size, got, want)
		}
	}
}

var badTerms = map[string]func(*Terms){
	"servers is 1, but the limits are 2 to 16":  func(t *Terms) { t.Servers = t.Servers[:1] },
	"servers is 17, but the limits are 2 to 16": func(t *Terms) { t.Servers = make([]Identity, 17) },
	"submitters is 0":                           func(t *Terms) { t.Submitters = nil },
	"queriers is 4097":                          func(t *Terms) { t.Queriers = make([]Identity, 4097) },

	"bytes is 0, but the limits are 1 to 6896":      func(t *Terms) { t.RecordBytes = 0 },
	"bytes is 6897, but the limits are 1 to 6896":   func(t *Terms) { t.RecordBytes = 6897 },
	"is 16777217, but the limits are 1 to 16777216": func(t *Terms) { t.MaxRows = MaxRows + 1 },
	"rows is 0, but": func(t *Terms) { t.MinRows = 0 },
	"rows is 201, but the limits are 1 to 200": func(t *Terms) { t.MinRows = 201 },

	"bits is 0, but the limits are 2048 to 4096": func(t *Terms) { t.Modulus = nil },
	"bits is 2047":    func(t *Terms) { t.Modulus[0] = 0x7f },
	"bits is 4097":    func(t *Terms) { t.Modulus = bytes.Repeat([]byte{1}, 513) },
	"leading zero":    func(t *Terms) { t.Modulus = append([]byte{0}, t.Modulus...) },
	"modulus is even": func(t *Terms) { t.Modulus[255] = 2 },

	"record columns is 0":          func(t *Terms) { t.Record = nil },
	"column name in bytes is 0":    func(t *Terms) { t.Public = append(t.Public, "") },
	"column name in bytes is 1025": func(t *Terms) { t.IDColumn = strings.Repeat("x", 1025) },
	"UTF-8":                        func(t *Terms) { t.Record = append(t.Record, "\xff") },
	`column "vote" is named twice`: func(t *Terms) { t.Record = append(t.Record, "vote") },
	"but the limit is 1048576": func(t *Terms) {
		for i := range 1024 {
			t.Public = append(t.Public, fmt.Sprintf("%1024d", i))
		}
	},

	"ann is listed twice as server":       func(t *Terms) { t.Servers[1] = t.Servers[0] },
	"two different parties are named ann": func(t *Terms) { t.Submitters[0].Name = "ann" },
	"ann and Ann differ only in case":     func(t *Terms) { t.Servers[1].Name = "Ann" },
	"ann and bob share a key":             func(t *Terms) { t.Servers[1].SigningKey = t.Servers[0].SigningKey },
	"ann and court share a key":           func(t *Terms) { t.Queriers[0].LoginKey = t.Servers[0].SigningKey },
	"bob has one key for both":            func(t *Terms) { t.Servers[1].LoginKey = t.Servers[1].SigningKey },
	"signing key of bob":                  func(t *Terms) { t.Servers[1].SigningKey = [32]byte{1} },
	`bad name "b.>"`:                      func(t *Terms) { t.Servers[1].Name = "b.>" },

	"min_crowd is 0":                  func(t *Terms) { t.Policy.MinCrowd = 0 },
	"min_crowd_asked is 0":            func(t *Terms) { t.Policy.MinCrowdAsked = 0 },
	`querier "court" is named twice`:  func(t *Terms) { t.Policy.Queriers = slices.Repeat(t.Policy.Queriers, 2) },
	`"ann" is not among the queriers`: func(t *Terms) { court(t).Name = "ann" },
	"court needs a max_asked":         func(t *Terms) { court(t).MaxAsked = NoLimit },
	"max_asked is negative":           func(t *Terms) { court(t).MaxAsked = -2 },
	"max_queries is negative":         func(t *Terms) { court(t).MaxQueries = -2 },
	`"vote", which is not a public`:   func(t *Terms) { court(t).WholeGroups[0] = "vote" },
	`"booth", which is not a record`:  func(t *Terms) { court(t).MinDistinct[0].Column = "booth" },
	`min_distinct of "vote" is 0`:     func(t *Terms) { court(t).MinDistinct[0].Least = 0 },
	`"booth" is named twice`:          func(t *Terms) { court(t).WholeGroups = []string{"booth", "booth"} },
}

func court(t *Terms) *QuerierPolicy { return &t.Policy.Queriers[0] }

func TestBadTermsAreRefusedOnBothSides(t *testing.T) {
	for want, spoil := range badTerms {
		terms := testTerms()
		spoil(&terms)
		_, err := NewManifest(terms, signer("org"))
		wantError(t, err, want)
		_, err = ParseManifest(signManifest(manifestContent{Terms: terms}, signer("org")))
		wantError(t, err, want)
	}
}

func TestEqualCrowdsNeedNoMaxAsked(t *testing.T) {
	terms := testTerms()
	terms.Policy.MinCrowdAsked, court(&terms).MaxAsked = terms.Policy.MinCrowd, NoLimit
	if _, err := NewManifest(terms, signer("org")); err != nil {
		t.Error(err)
	}
}

func TestManifestNeedsItsOrganisersSignature(t *testing.T) {
	_, err := ParseManifest(signManifest(manifestContent{Terms: testTerms()}, signer("ann")))
	wantError(t, err, "the organiser's signature does not match")
}
