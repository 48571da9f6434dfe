package agent

import (
	"context"
	"errors"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/wire"
)

// Revisit is [Join] for a copy of the log, which may end before the journal
// does. The agent has the party's secrets, but refuses to post, and neither
// locks nor changes the home.
func Revisit(ctx context.Context, config Config, source board.Source, role wire.Role) (*Agent, error) {
	if config.Home == nil {
		return nil, errors.New("a party needs a home for its secrets")
	}
	if err := config.Home.CheckRole(config.Manifest, role); err != nil {
		return nil, err
	}
	store, err := config.Home.home.Peek(config.Manifest.ID())
	if err != nil {
		return nil, err
	}
	a, err := newAgent(ctx, config, source, store, role)
	if err != nil {
		return nil, err
	}
	a.kept.neverSave()
	if err := a.CatchUp(ctx); err != nil {
		return nil, err
	}
	return a, nil
}
