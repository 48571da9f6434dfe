package agent_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A sender encrypts a record, and a submitter who never sees it posts it.
func ExampleFollower_Encrypt() {
	ctx, e := context.Background(), newElection() // see example_election_test.go
	defer e.end()
	e.serve("ann", "bob")

	// A sender needs no home and no login, and reads only the servers' keys.
	sender, err := agent.Follow(agent.Config{Manifest: e.manifest}, e.dial(nil), protocols.Intake)
	stopOn(err)
	file, receipts, err := sender.Encrypt(ctx, []protocols.Row{{ID: "v1", Public: []string{"east"}, Record: []string{"red"}}})
	stopOn(err)

	home := e.homes["booth"]
	submitter, err := agent.Join(ctx, agent.Config{Manifest: e.manifest, Home: home}, e.dial(home.Signer()), wire.Submitter)
	stopOn(err)
	defer func() { stopOn(submitter.Leave()) }()
	submission, err := submitter.SubmitEncrypted(ctx, file)
	stopOn(err)

	row := submission.Rows[0]
	fmt.Println(row.ID, "accepted:", row.Rejected == "", "receipt matches:", row.Receipt == receipts[0].Code)
	// Output: v1 accepted: true receipt matches: true
}

// A server posts whatever falls due, until its context ends.
func ExampleAgent_Serve() {
	e := newElection()
	defer e.end()
	e.serve("bob")

	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	home := e.homes["ann"]
	config := agent.Config{Manifest: e.manifest, Home: home, Observe: func(m *protocols.Machine, _ *protocols.Verdict) {
		if status := m.Status(protocols.Keys); status.State == protocols.Done {
			fmt.Println(status)
			stop() // a real server goes on
		}
	}}
	server, err := agent.Join(ctx, config, e.dial(home.Signer()), wire.Server)
	stopOn(err)
	defer func() { stopOn(server.Leave()) }()
	fmt.Println(server.Serve(ctx))
	// Output:
	// keys: done
	// context canceled
}

// A querier asks from which booth the green vote came.
func Example_query() {
	ctx, e := context.Background(), newElection()
	defer e.end()
	e.serve("ann", "bob")
	e.vote()

	home := e.homes["court"]
	court, err := querier.Join(ctx, agent.Config{Manifest: e.manifest, Home: home}, e.dial(home.Signer()))
	stopOn(err)
	defer func() { stopOn(court.Leave()) }()

	question := querier.Question{
		Kind: policy.TraceOut,
		Ask:  []querier.Selector{{Column: "vote", Values: []string{"green"}}},
		By:   []string{"booth"},
	}
	_, result, err := court.Trace(ctx, question)
	stopOn(err)
	fmt.Println(result.Answers)

	// The policy lets no query name the voter.
	question.By = []string{"voter"}
	_, _, err = court.Trace(ctx, question)
	refusal, _ := errors.AsType[*policy.Refusal](err)
	fmt.Println("refused by", refusal.Rule)
	// Output:
	// [west]
	// refused by min_crowd
}

// Anyone can check a whole mixnet from one file.
func ExampleAudit() {
	ctx, e := context.Background(), newElection()
	defer e.end()
	e.serve("ann", "bob")
	e.vote()
	var file bytes.Buffer
	_, err := board.Export(ctx, &file, e.manifest, e.dial(nil))
	stopOn(err)

	archive, err := board.OpenArchive(&file)
	stopOn(err)
	// Anyone can make an archive, so compare its fingerprint with one that you trust.
	fmt.Println("the right mixnet:", archive.Manifest().Fingerprint() == e.manifest.Fingerprint())
	machine, err := agent.Audit(ctx, agent.Config{Manifest: archive.Manifest()}, archive)
	stopOn(err)
	report := machine.Report()
	fmt.Println(report.Phase, report.Accepted, "rows, with", report.FaultCount, "faults")
	// Output:
	// the right mixnet: true
	// mixed 4 rows, with 0 faults
}
