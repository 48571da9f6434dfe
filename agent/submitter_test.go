package agent_test

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/internal/mixtest"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

func randomIDs(terms *wire.Terms) { terms.IDColumn = "" }

func anonymous(rows []protocols.Row) []protocols.Row {
	for i := range rows {
		rows[i].ID = ""
	}
	return rows
}

// wantNoRecords looks for the votes of [mixtest.Ballots] in every file of a home.
func wantNoRecords(t *testing.T, dir string) {
	t.Helper()
	check(t, filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if err == nil && !d.IsDir() && bytes.Contains(testkit.Must(os.ReadFile(path)), []byte("choice of")) {
			t.Errorf("%s holds a record", path)
		}
		return err
	}))
}

func TestInterruptedSubmitPostsEachRowOnce(t *testing.T) {
	start := mixtest.New(t, randomIDs)
	start.Serve()
	rows := anonymous(mixtest.Ballots(3))
	for _, c := range []crash{crashes[0], crashes[1], crashes[3]} {
		n := start.Copy(t)
		hit := c.arm(n, 0, 1)
		crashed := n.Crashed
		n.Crashed = func(name string) {
			crashed(name)
			wantNoRecords(t, n.Dir(name))
			wantEqual(t, "spooled tables", len(testkit.Must(os.ReadDir(n.State(name, "spool")))), 1)
		}
		first := n.Submit(rows)
		wantEqual(t, "crashes "+c.name, hit, map[string]int{"rows": 1})

		n.Stop("north")
		wantQuiet(n, func() { wantEqual(t, "a repeat", n.Submit(rows), &agent.Submission{Rows: first.Rows, Earlier: 3}) })
		wantEqual(t, "the board's rows", n.Audit().Submitted(), first.Rows)
		wantEqual(t, "accepted rows", n.Audit().Report().Accepted, 3)
		wantEqual(t, "spooled tables", len(testkit.Must(os.ReadDir(n.State("north", "spool")))), 0)
		wantNoRecords(t, n.Dir("north"))
	}
}

func TestInterruptedSubmitOfSeveralPosts(t *testing.T) {
	if testing.Short() {
		t.Skip("it posts 20 MB")
	}
	const columns = 4000 // four rows fill a post
	n := mixtest.New(t, randomIDs, padded(columns))
	n.Serve()
	hit := crashes[2].arm(n, 0, 1)
	submission := n.Submit(pad(anonymous(mixtest.Ballots(5)), columns))
	wantEqual(t, "crashes between chunks", hit, map[string]int{"rows": 2})

	report := n.Audit().Report()
	wantEqual(t, "rows told, posted and accepted", []int{len(submission.Rows), report.Submitters[0].Rows, report.Accepted}, []int{5, 5, 5})
	wantEqual(t, "posts, unfinished posts and faults", []int{report.Posts, report.Unfinished, report.FaultCount}, []int{4, 0, 0})
}

func TestNoSignOffWhileRowsAreLeft(t *testing.T) {
	n, ctx, rows := mixtest.New(t), t.Context(), mixtest.Ballots(5)
	n.Serve()
	file := encrypt(n, rows[3:])
	signOff := func() error { return testkit.Must(n.Join("north")).SignOff(ctx) }
	for left, submit := range map[string]func(*agent.Agent) error{
		"3 of its 3 rows": func(a *agent.Agent) error { return errOf(a.Submit(ctx, rows[:3], false)) },
		"2 of its 2 rows": func(a *agent.Agent) error { return errOf(a.SubmitEncrypted(ctx, file)) },
	} {
		crashes[0].arm(n, 0, 1)
		wantError(t, submit(testkit.Must(n.Join("north"))), mixtest.ErrCrash, "crash")
		n.Stop("north")
		n.Crashed("north")
		n.Append = nil
		wantQuiet(n, func() {
			wantError(t, signOff(), agent.ErrRefused, "north cannot sign off: a submit was interrupted with "+left)
		})
		check(t, n.Do("north", submit))
	}
	check(t, signOff())
	wantEqual(t, "accepted rows", n.Audit().Report().Accepted, 5)
}

func TestSubmitSaysWhatBecameOfEachRow(t *testing.T) {
	n, ctx := mixtest.New(t, func(terms *wire.Terms) { terms.MaxRows = 8 }), t.Context()
	rows := mixtest.Ballots(9)
	n.Submit(rows[:2])
	north := testkit.Must(n.Join("north"))

	again := testkit.Must(north.Submit(ctx, rows[:2], true))
	if again.Earlier != 0 || len(again.Rows) != 2 || again.Rows[0].Rejected != "repeated id: north posted a row with it first, at position 3" {
		t.Errorf("a table that was posted again gave %+v", again)
	}

	file := encrypt(n, rows[2:4])
	file.Rows[0][len(file.Rows[0])-1] ^= 1
	got := testkit.Must(north.SubmitEncrypted(ctx, file))
	if got.Rows[0].Rejected == "" || got.Rows[1].Rejected != "" {
		t.Errorf("a file with one bad row gave %+v", got)
	}

	wantQuiet(n, func() {
		wantEqual(t, "a file that was posted before", testkit.Must(north.SubmitEncrypted(ctx, file)), &agent.Submission{Rows: got.Rows, Earlier: 2})
		wantEqual(t, "the rows of an empty table", len(testkit.Must(north.Submit(ctx, nil, false)).Rows), 0)
		wantError(t, errOf(north.Submit(ctx, rows[4:7], false)), agent.ErrRefused, "allows a submitter 8 rows; north has posted 6, and has 3 more")
		wantError(t, errOf(north.Submit(ctx, []protocols.Row{rows[4], {ID: "short"}}, false)), nil, "row 2: it has 0 public")
		wantError(t, errOf(north.Submit(ctx, anonymous(mixtest.Ballots(1)), false)), nil, "row 1: its id is blank")
		wantError(t, errOf(north.SubmitEncrypted(ctx, &wire.EncryptedRows{Keys: file.Keys})), nil, "for another mixnet")
		wantError(t, errOf(north.SubmitEncrypted(ctx, &wire.EncryptedRows{Mixnet: file.Mixnet})), nil, "under other keys")
	})
	check(t, north.SignOff(ctx))
	wantQuiet(n, func() {
		check(t, north.SignOff(ctx))
		wantError(t, errOf(north.Submit(ctx, rows[4:5], false)), agent.ErrRefused, "north has signed off")
	})
}

func TestEncryptHidesTheOrder(t *testing.T) {
	n, rows := mixtest.New(t), mixtest.Ballots(16)
	sender := testkit.Must(agent.Follow(agent.Config{Manifest: n.Manifest}, n.Log("sender"), protocols.Intake))
	file, receipts, err := sender.Encrypt(t.Context(), rows)
	check(t, err)
	posted := testkit.Must(testkit.Must(n.Join("north")).SubmitEncrypted(t.Context(), file)).Rows
	var places []int
	for i, receipt := range receipts {
		place := slices.IndexFunc(posted, func(row protocols.Submitted) bool { return row.Receipt == receipt.Code })
		if receipt.ID != rows[i].ID || place < 0 || posted[place].ID != receipt.ID {
			t.Fatalf("receipt %d is %v", i, receipt)
		}
		places = append(places, place)
	}
	if slices.IsSorted(places) { // by chance, once in 16!
		t.Error("the rows were posted in the order given")
	}
}
