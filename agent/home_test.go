package agent_test

import (
	"context"
	"crypto/rand"
	"crypto/rsa"
	"os"
	"testing"
	"time"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func TestJoinRefusesAnUnfitHome(t *testing.T) {
	start := mixtest.New(t)
	start.Serve()
	for name, c := range map[string]struct {
		harm   func(n *mixtest.Net) error
		target error
		text   string
	}{
		"second process": {func(n *mixtest.Net) error {
			first, err := agent.Join(t.Context(), n.Config("ann"), n.Log("ann"), wire.Server)
			n.T.Cleanup(func() { check(n.T, first.Leave()) })
			wantError(n.T, n.Home("ann").Retire(n.Manifest), agent.ErrHomeBusy, "")
			return err
		}, agent.ErrHomeBusy, "another process"},
		"damaged journal": {func(n *mixtest.Net) error {
			journal := testkit.Must(os.ReadFile(n.State("ann", "journal")))
			journal[len(journal)/2] ^= 1
			return os.WriteFile(n.State("ann", "journal"), journal, 0o600)
		}, agent.ErrHomeDamaged, "journal has a bad record"},
		"lost journal": {func(n *mixtest.Net) error { return os.Remove(n.State("ann", "journal")) }, agent.ErrHomeDamaged, "journal is missing"},
		"lost seed":    {func(n *mixtest.Net) error { return os.Remove(n.State("ann", "seed")) }, agent.ErrHomeDamaged, "seed is missing"},
		"both lost":    {func(n *mixtest.Net) error { return os.RemoveAll(n.State("ann", "")) }, agent.ErrHomeDamaged, "made from another seed"},
		"retired":      {func(n *mixtest.Net) error { return n.Home("ann").Retire(n.Manifest) }, agent.ErrRetired, start.Manifest.ID().Short()},
		"another identity": {func(n *mixtest.Net) error {
			check(n.T, os.RemoveAll(n.Dir("ann")))
			return errOf(agent.CreateHome(n.Dir("ann"), "ann", nil))
		}, agent.ErrRefused, "knows ann by other keys"},
	} {
		t.Run(name, func(t *testing.T) {
			n := start.Copy(t)
			check(t, c.harm(n))
			wantQuiet(n, func() {
				wantError(t, errOf(n.Join("ann")), c.target, c.text)
				wantError(t, errOf(n.Join("ann", trustJournal)), c.target, c.text)
			})
		})
	}
}

func TestWrongRole(t *testing.T) {
	n := mixtest.New(t)
	join := func(home *agent.Home, role wire.Role) error {
		return errOf(agent.Join(t.Context(), agent.Config{Manifest: n.Manifest, Home: home}, n.Log(""), role))
	}
	wantError(t, join(n.Home("north"), wire.Server), agent.ErrRefused, "needs the role server, and north has the role submitter")
	wantError(t, join(testkit.Must(agent.CreateHome(t.TempDir(), "eve", nil)), wire.Querier), agent.ErrRefused, "eve is no party")
	wantError(t, join(nil, wire.Server), nil, "needs a home")

	n.Submit(mixtest.Ballots(2))
	ctx, north, org := t.Context(), testkit.Must(n.Join("north")), testkit.Must(n.Join("org"))
	file := encrypt(n, mixtest.Ballots(1))
	wantQuiet(n, func() {
		wantError(t, north.Serve(ctx), agent.ErrRefused, "wrong role: this needs the role server, and north joined as submitter")
		wantError(t, north.CloseIntake(ctx, true), agent.ErrRefused, "needs the role organiser")
		wantError(t, errOf(org.Submit(ctx, mixtest.Ballots(1), false)), agent.ErrRefused, "needs the role submitter")
		wantError(t, errOf(org.SubmitEncrypted(ctx, file)), agent.ErrRefused, "needs the role submitter")
		wantError(t, org.SignOff(ctx), agent.ErrRefused, "needs the role submitter")
		wantError(t, n.Home("north").Decide(north.Machine(), protocols.Mix, true), agent.ErrRefused, "needs the role server")
	})
}

func TestOlderJournalNeedsTheOperatorsWord(t *testing.T) {
	n := mixtest.New(t)
	n.Serve()
	backup := n.Copy(t)
	n.Mix(mixtest.Ballots(3)).Restore(backup, "ann", "north")

	for range 2 {
		wantError(t, errOf(n.Join("ann")), agent.ErrHistory, "this home has no record of it, so it is an older copy")
	}
	testkit.Must(n.Join("ann", trustJournal))
	n.Stop("ann") // the word is needed only once
	wantVotes(n, 3)
	testkit.Must(n.Join("north")) // only a server has anything to give away
	wantEqual(t, "faults", n.Audit().Report().FaultCount, 0)
}

func TestTwoCopiesOfAHomeAreNoticed(t *testing.T) {
	n := mixtest.New(t)
	n.Submit(mixtest.Ballots(2))
	ann := testkit.Must(n.Join("ann"))
	check(t, n.Store(n.Sign(wire.Draft{Slot: wire.Slot{Author: "ann", Instance: protocols.Keys, Step: "key"}, Basis: n.Manifest.ID()})))
	n.Close()
	wantQuiet(n, func() {
		for range 2 { // trying again must not get past it
			wantError(t, ann.Serve(t.Context()), agent.ErrHistory, "another copy of the home has run")
		}
	})
}

func TestAnotherModulusNeedsTrust(t *testing.T) {
	modulus := testkit.Must(rsa.GenerateKey(rand.Reader, 2048)).N
	n := mixtest.New(t, func(terms *wire.Terms) { terms.Modulus = modulus.Bytes() })
	for _, server := range []string{"ann", "bob"} {
		wantError(t, errOf(n.Join(server)), agent.ErrRefused, "whoever knows its factors can read every input")
		testkit.Must(n.Join(server, func(config *agent.Config) { config.TrustModulus = true }))
	}
	wantVotes(n.Mix(mixtest.Ballots(2)), 2)
}

func TestTimeoutsSayForWhom(t *testing.T) {
	n, ctx := mixtest.New(t), t.Context()
	timedOut := func(err error, text string) {
		t.Helper()
		wantError(t, err, context.DeadlineExceeded, "timed out "+text)
	}
	n.Down = []string{"bob"}
	north, org := testkit.Must(n.Join("north")), testkit.Must(n.Join("org"))
	timedOut(errOf(north.Submit(ctx, mixtest.Ballots(2), false)), "waiting for bob (keys, step key)")

	// Here a real deadline passes, on a board that really blocks.
	n.Stop("ann")
	ann := testkit.Must(agent.Join(ctx, n.Config("ann"), n.Board.Client(), wire.Server))
	brief, cancel := context.WithTimeout(ctx, 20*time.Millisecond)
	defer cancel()
	timedOut(ann.Serve(brief), "waiting for bob (keys, step key)")
	check(t, ann.Leave())

	n.Down = nil
	n.Submit(mixtest.Ballots(2))
	timedOut(org.CloseIntake(ctx, false), "waiting for north (intake, step sign-off); close --force")
	wantError(t, errOf(n.Querier("court")), agent.ErrRefused, "intake is not closed")
	n.Close()
	n.Down = []string{"ann"}
	timedOut(errOf(n.Querier("court")), "waiting for ann (mix, step complain)")
}
