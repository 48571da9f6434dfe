package page

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

var pages = flag.String("pages", "", "a folder in which to keep each test's page, for a look in a browser")

func signer(name string) *wire.Signer {
	return testkit.Must(wire.NewSigner(name, sha256.Sum256([]byte(name))))
}

func identities(prefix string, n int) (all []wire.Identity) {
	for i := range n {
		all = append(all, signer(fmt.Sprintf("%s-%d", prefix, i+1)).Identity())
	}
	return all
}

func newManifest(servers, submitters int, record ...string) *wire.Manifest {
	return testkit.Must(wire.NewManifest(wire.Terms{
		Organiser: signer("commission").Identity(), Servers: identities("server", servers),
		Submitters: identities("station", submitters), Queriers: []wire.Identity{signer("court").Identity()},
		Modulus: residue.DefaultModulus().Bytes(), Public: []string{"booth"}, Record: record,
		RecordBytes: 2000, MinRows: 2, MaxRows: wire.MaxRows,
		Policy: wire.Policy{MinCrowd: 3, MinCrowdAsked: 2, Queriers: []wire.QuerierPolicy{
			{Name: "court", TraceOut: true, MaxQueries: wire.NoLimit, MaxAsked: 5000, WholeGroups: []string{"booth"}},
		}},
	}, signer("commission")))
}

// mixedFacts returns what an honest mix of these records would leave.
func mixedFacts(manifest *wire.Manifest, records [][]string) *Facts {
	f := &Facts{Manifest: manifest, Report: &protocols.Report{
		Mixnet: manifest.ID(), Fingerprint: manifest.Fingerprint(), Phase: "mixed", ResultVerified: true, Accepted: len(records),
	}}
	f.Asks = &asks{map[wire.Hash]protocols.Request{}, map[*uint16][]string{}}
	for _, submitter := range manifest.Submitters {
		f.Submitters = append(f.Submitters, protocols.SubmitterReport{Name: submitter.Name, SignedOff: true})
	}
	f.Submitters[0].Rows = len(records)
	booths := [][]string{{"hill"}, {"river"}}
	for i, record := range records {
		f.Inputs = append(f.Inputs, protocols.Submitted{ID: fmt.Sprint("v", i+1), Public: booths[min(i/3, 1)]})
		f.Outputs = append(f.Outputs, protocols.Output{Record: record})
	}
	f.Rows = f.Inputs
	f.postAll(manifest.Servers, protocols.Keys, "key")
	f.postAll(manifest.Submitters, protocols.Intake, "rows")
	f.post("commission", protocols.Intake, "close", "accepted")
	for _, step := range []string{"complain", "commit", "shuffle", "decrypt"} {
		f.postAll(manifest.Servers, protocols.Mix, step)
	}
	return f
}

// smallFacts has eight rows: five votes for Amber, two for Blue, and a blank.
func smallFacts() *Facts {
	var records [][]string
	for i, vote := range []string{"Blue", "Amber", "Amber", "", "Amber", "Blue", "Amber", "Amber"} {
		records = append(records, []string{fmt.Sprint("serial-", i), vote})
	}
	return mixedFacts(newManifest(3, 2, "ballot", "vote"), records)
}

func (f *Facts) post(author, instance, step, outcome string) {
	f.Posts++
	f.Timeline = append(f.Timeline, protocols.Event{Position: f.Posts, Author: author, Instance: instance, Step: step, Outcome: outcome})
}

func (f *Facts) postAll(authors []wire.Identity, instance, step string) {
	for _, author := range authors {
		f.post(author.Name, instance, step, "accepted")
	}
}

func (f *Facts) blame(fault protocols.Fault) {
	f.post(fault.Author, fault.Instance, fault.Step, "fault")
	fault.Position = f.Posts
	f.Faults, f.FaultCount = append(f.Faults, fault), f.FaultCount+1
}

// ask adds an answered query by the court, whose classes have the given names.
func (f *Facts) ask(request protocols.Request, classes []string, revealed *protocols.Answer) {
	f.post("court", "queries", "ask", "accepted")
	id := wire.Hash(sha256.Sum256(fmt.Append(nil, f.Posts)))
	f.Queries = append(f.Queries, protocols.QueryReport{
		ID: id, Querier: "court", Position: f.Posts, Kind: request.Kind.String(), Proof: request.Proof,
		Asked: len(request.Asked), Classes: len(classes), State: protocols.Done, Revealed: revealed,
	})
	f.postAll(f.Manifest.Servers, id.String(), "deliver")
	f.Spent = append(f.Spent, request.Query)
	known := f.Asks.(*asks)
	known.requests[id], known.classes[&request.Classes[0]] = request, classes
}

// asks stands in for a machine.
type asks struct {
	requests map[wire.Hash]protocols.Request
	classes  map[*uint16][]string
}

func (a *asks) Request(id wire.Hash) (protocols.Request, bool) {
	request, allowed := a.requests[id]
	return request, allowed
}

func (a *asks) DescribeClasses(r protocols.Request) []string { return a.classes[&r.Classes[0]] }

// byBooth asks about outputs 1 to 3 of smallFacts. Inputs 1 to 3 are one booth.
func byBooth(proof protocols.Proof) protocols.Request {
	return protocols.Request{Proof: proof, Query: policy.Query{Kind: policy.TraceOut, Asked: []int{0, 1, 2}, Classes: []uint16{0, 0, 0, 1, 1, 1, 1, 1}}}
}

func show(t *testing.T, f *Facts) string {
	t.Helper()
	var page strings.Builder
	if err := f.View().WriteAudit(&page); err != nil {
		t.Fatal(err)
	}
	if *pages != "" {
		name := strings.ReplaceAll(t.Name(), "/", "-") + ".html"
		if err := os.WriteFile(filepath.Join(*pages, name), []byte(page.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return page.String()
}

func wantAll(t *testing.T, page string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func wantNone(t *testing.T, page string, unwanted ...string) {
	t.Helper()
	for _, text := range unwanted {
		if strings.Contains(page, text) {
			t.Errorf("the page has %q", text)
		}
	}
}
