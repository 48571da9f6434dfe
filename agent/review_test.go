package agent_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/wire"
)

func rehearse(n *mixtest.Net, b agent.Batch) (review *agent.Review) {
	n.T.Helper()
	wantQuiet(n, func() {
		inspection, err := agent.Inspect(n.T.Context(), n.Config("north"), n.Log("north"))
		check(n.T, err)
		review, err = inspection.Review(b)
		check(n.T, err)
	})
	return review
}

func TestARehearsalFindsWhatPostingWould(t *testing.T) {
	for name, start := range map[string]func(testing.TB, ...func(*wire.Terms)) *mixtest.Net{"paper": mixtest.New, "threshold": mixtest.NewThreshold} {
		t.Run(name, func(t *testing.T) {
			n := start(t)
			n.Serve()
			rows := mixtest.Ballots(3)
			n.Submit(rows[:1])
			rows[1].ID = rows[0].ID + "\u200b"
			file := encrypt(n, rows)
			forged := encrypt(n, mixtest.Ballots(4)[3:]).Rows[0]
			forged[len(forged)-8] ^= 1
			file.Rows = append(file.Rows, forged, []byte("junk"))

			review := rehearse(n, agent.Batch{Encrypted: file.Parts()})
			wantEqual(t, "doubles", review.Doubles, [][2]string{{rows[1].ID, rows[0].ID}})
			var posted *agent.Submission
			check(t, n.Do("north", func(a *agent.Agent) (err error) {
				posted, err = a.SubmitEncrypted(t.Context(), file)
				return err
			}))
			wantEqual(t, "the rehearsed rows", review.New, posted.Rows)
			wantEqual(t, "accepted rows", n.Audit().Report().Accepted, 3)
			if !strings.Contains(review.New[3].Rejected, "proof") {
				t.Errorf("the forged row: %q", review.New[3].Rejected)
			}
		})
	}
}

func TestATableThatGrewAfterAnInterruptionCountsEachRowOnce(t *testing.T) {
	n := mixtest.New(t, randomIDs)
	n.Serve()
	rows := anonymous(mixtest.Ballots(5))
	a := testkit.Must(n.Join("north"))
	crashAt(n, "rows")
	wantError(t, errOf(a.Submit(t.Context(), rows[:3], false)), mixtest.ErrCrash, "")
	n.Stop("north")

	journal := testkit.Must(os.ReadFile(n.State("north", "journal")))
	review := rehearse(n, agent.Batch{Rows: rows, OnlyNew: true, Last: true})
	wantEqual(t, "the start, and the rows to go", []int{review.Begins, len(review.New)}, []int{3, 5})
	check(t, review.SignOffRefusal)
	wantError(t, rehearse(n, agent.Batch{Last: true}).SignOffRefusal, agent.ErrRefused, "a submit was interrupted")
	if !slices.Equal(journal, testkit.Must(os.ReadFile(n.State("north", "journal")))) {
		t.Error("a rehearsal wrote to the journal")
	}

	for range 2 {
		check(t, n.Do("north", func(a *agent.Agent) error {
			return errOf(a.SubmitBatch(t.Context(), agent.Batch{Rows: rows, OnlyNew: true}))
		}))
		wantEqual(t, "accepted rows", n.Audit().Report().Accepted, 5)
	}
}

func TestInspectTellsAServersBackupFromItsHome(t *testing.T) {
	n := mixtest.NewThreshold(t)
	n.Serve()
	backup := n.Copy(t)
	n.Mix(mixtest.Ballots(3))
	server := n.Manifest.Servers[0].Name
	inspect := func() (*agent.Inspection, error) { return agent.Inspect(t.Context(), n.Config(server), n.Log(server)) }
	if own, forgotten := testkit.Must(inspect()).Posts(); own < 4 || forgotten != 0 {
		t.Errorf("%d posts, of which %d are forgotten", own, forgotten)
	}
	n.StopAll()
	n.Restore(backup, server)
	wantError(t, errOf(inspect()), agent.ErrHistory, "so it is an older copy")
}
