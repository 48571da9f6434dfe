package board

import (
	"fmt"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/allowance"
	"github.com/tracemix/tmix/wire"
)

func titled() *wire.Manifest {
	terms := mixnet.Terms
	terms.Title, terms.MaxRows = "Town", 2
	return must(wire.NewManifest(terms, signer("org")))
}

func TestWhoHasAQuota(t *testing.T) {
	for party, trustee := range map[string]bool{"org": true, "ann": true, "booth": false, "court": false} {
		byDefault, most := quotaOf(titled(), party, 0), allowance.Of(titled(), party)
		if byDefault <= most.Bytes+most.Messages*messageCharge || quotaOf(mixnet, party, 0) != 0 {
			t.Errorf("%s has %d in format 2, for %+v, and %d in format 1", party, byDefault, most, quotaOf(mixnet, party, 0))
		}
		if chosen := quotaOf(titled(), party, 5); (chosen == byDefault) != trustee || (chosen == 5) == trustee {
			t.Errorf("a quota of 5 gives %s %d", party, chosen)
		}
	}
}

func TestFormat2StopsEveryRoleAtItsQuota(t *testing.T) {
	t.Parallel()
	m := titled()
	book, logger := newLogbook()
	s := must(Start(soon(t), m, ServerOptions{Store: t.TempDir(), Listen: "127.0.0.1:0", Logger: logger}))
	defer s.Close()
	for _, party := range []string{"org", "booth", "ann"} { // a querier's 1,024 queries would take too long
		raw, quota := dialRaw(t, party, s.URL()), quotaOf(m, party, 0)
		for used := int64(0); used < quota; used += messageCharge { // each is stored, so none was refused early
			raw.store(t, fmt.Sprint("post.", party, ".", used), nil, "")
		}
		book.await(t, "party="+party)
		if answer := raw.ask(t, "post."+party+".more", nil, ""); !strings.Contains(answer, fmt.Sprint("its quota of ", quota, " bytes")) {
			t.Errorf("past its quota, %s got %s", party, answer)
		}
	}
}
