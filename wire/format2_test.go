package wire

import (
	"reflect"
	"strings"
	"testing"
)

func withThreshold(t int, servers ...string) func(*Terms) {
	return func(terms *Terms) {
		terms.Threshold, terms.Servers, terms.Modulus = t, identities(servers...), []byte{}
	}
}

func TestEachNewTermMakesFormat2(t *testing.T) {
	for name, edit := range map[string]func(*Terms){
		"threshold":   withThreshold(2, "ann", "bob", "cy"),
		"title":       func(terms *Terms) { terms.Title = "Élection <2027>" },
		"corrections": func(terms *Terms) { terms.Corrections = true },
	} {
		terms := testTerms()
		edit(&terms)
		encoded := must(NewManifest(terms, signer("org"))).Encode()
		at := len(formatManifest.magic())
		if m := must(ParseManifest(encoded)); encoded[at] != 2 || m.Format() != 2 || !reflect.DeepEqual(m.Terms, terms) {
			t.Errorf("%s: version %d holds %+v", name, encoded[at], m.Terms)
		}
		encoded[at] = 1
		wantError(t, errorOf(ParseManifest(encoded)), "its terms are of format 2")
	}
	encoded := fixed.Encode()
	encoded[len(formatManifest.magic())] = 2
	wantError(t, errorOf(ParseManifest(encoded)), "its terms are of format 1")
}

func TestBadTermsOfFormat2(t *testing.T) {
	for want, edit := range map[string]func(*Terms){
		"threshold for 4 servers is 2, but the limits are 3 to 4":  withThreshold(2, "a", "b", "c", "d"),
		"threshold for 3 servers is 4, but the limits are 2 to 3":  withThreshold(4, "a", "b", "c"),
		"threshold for 2 servers is -1, but the limits are 2 to 2": withThreshold(-1, "a", "b"),
		"with a threshold has no modulus":                          func(terms *Terms) { terms.Threshold = 2 },
		"is 6901, but the limits are 1 to 6900": func(terms *Terms) {
			withThreshold(2, "a", "b")(terms)
			terms.RecordBytes = 6901
		},
		"of at most 256 bytes":     func(terms *Terms) { terms.Title = strings.Repeat("x", 257) },
		"must be UTF-8":            func(terms *Terms) { terms.Title = "\xff" },
		"control character U+001B": func(terms *Terms) { terms.Title = "\x1b[2J" },
		"control character U+202E": func(terms *Terms) { terms.Title = "a\u202eb" },
	} {
		terms := testTerms()
		edit(&terms)
		wantError(t, errorOf(NewManifest(terms, signer("org"))), want)
	}
}
