package main

import (
	"context"
	"errors"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// scriptCheat has a server approve whatever waits, and post its next step with one bit of its proof flipped.
func scriptCheat(ts *testscript.TestScript, args []string) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	manifest, err := cli.ReadManifest(ts.MkAbs(cli.DefaultManifest))
	ts.Check(err)
	home, err := agent.OpenHome(ts.MkAbs(args[0]), nil)
	ts.Check(err)
	log, err := board.Dial(ctx, manifest, board.ClientOptions{URLs: []string{ts.Getenv("TMIX_BOARD")}, Signer: home.Signer()})
	ts.Check(err)
	defer log.Close()
	server, err := agent.Join(ctx, agent.Config{Manifest: manifest, Home: home}, log, wire.Server)
	ts.Check(err)
	defer func() { ts.Check(server.Leave()) }()
	for _, instance := range server.Party().Undecided() {
		approval, err := server.Party().Decide(instance, true)
		ts.Check(err)
		_, err = server.Post(ctx, approval, nil)
		ts.Check(err)
	}
	draft, err := server.Party().Make(server.Party().Due()[0])
	ts.Check(err)
	draft.Body[len(draft.Body)-8] ^= 1
	_, err = server.Post(ctx, draft, nil)
	if _, blamed := errors.AsType[*protocols.Fault](err); !blamed {
		ts.Fatalf("the wrong post gave %v", err)
	}
}
