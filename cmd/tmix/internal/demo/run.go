package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/tracemix/tmix/agent"
	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
	"github.com/tracemix/tmix/wire"
)

// A run plays the parts that people play: clerk, organiser, court and auditor.
type run struct {
	*cast
	*narrator
	options Options
	court   *querier.Querier // from the mix on
	truth   *truth           // likewise
}

// A script is what differs from one demo to another.
type script struct {
	terms  wire.Terms
	policy string
	rows   []protocols.Row
	paper  *paper.Records

	opening func(*narrator)
	queries func(context.Context, *run) error                   // between the mix and the audit
	ending  func(n *narrator, audited *protocols.Machine) error // after the audit
}

// perform plays a script, and returns the auditor's machine.
func perform(ctx context.Context, options Options, s script) (audited *protocols.Machine, err error) {
	s.terms.Threshold = options.Threshold
	err = withCast(ctx, s.terms, s.policy, options.Servers, func(ctx context.Context, c *cast) (err error) {
		r := &run{cast: c, narrator: &narrator{w: options.Story}, options: options}
		defer func() { err = errors.Join(err, r.adjourn()) }()
		if options.Audience != nil {
			if err := options.Audience.Arrive(ctx, Stage{c.manifest, c.board.URL(), s.paper}); err != nil {
				return err
			}
		}
		s.opening(r.narrator)
		if err := r.mix(ctx, s.rows); err != nil {
			return err
		}
		if err := s.queries(ctx, r); err != nil {
			return err
		}
		if audited, err = r.audit(ctx); err != nil {
			return err
		}
		if err := s.ending(r.narrator, audited); err != nil || options.Audience == nil {
			return err
		}
		_, head := audited.Head()
		return options.Audience.Leave(ctx, head)
	})
	return audited, err
}

// as joins the board in a role, for the length of one act.
func (r *run) as(ctx context.Context, name string, role wire.Role, act func(*agent.Agent) error) error {
	config, client, err := r.connect(ctx, name)
	if err != nil {
		return err
	}
	config.Progress = r.options.Progress
	party, err := agent.Join(ctx, config, client, role)
	if err != nil {
		return err
	}
	return errors.Join(act(party), party.Leave())
}

// convene has the court verify the board as far as the outputs.
func (r *run) convene(ctx context.Context) error {
	config, client, err := r.connect(ctx, asker)
	if err != nil {
		return err
	}
	config.Progress = r.options.Progress
	r.court, err = querier.Join(ctx, config, client)
	return err
}

// adjourn releases the court's home.
func (r *run) adjourn() error {
	court := r.court
	if r.court = nil; court == nil {
		return nil
	}
	return court.Leave()
}

func (r *run) mix(ctx context.Context, rows []protocols.Row) error {
	r.step("The mix")
	mixing := "Each server shuffles them in secret and proves it; then all decrypt together."
	if t := r.manifest.Threshold; t > 0 {
		mixing = fmt.Sprintf("Any %d servers shuffle them in turn, each in secret and with a proof; then any %[1]d decrypt together.", t)
	}
	r.say("%d servers make their keys, with no dealer. The clerk posts the %d rows, encrypted. %s", len(r.manifest.Servers), len(rows), mixing)
	rows = slices.Clone(rows)
	err := r.as(ctx, submitter, wire.Submitter, func(clerk *agent.Agent) error {
		file, receipts, err := clerk.Encrypt(ctx, rows)
		if err != nil {
			return err
		}
		for i := range rows {
			rows[i].ID = receipts[i].ID // a random one, if the row had none
		}
		if _, err := clerk.SubmitEncrypted(ctx, file); err != nil {
			return err
		}
		return clerk.SignOff(ctx)
	})
	if err != nil {
		return err
	}
	err = r.as(ctx, organiser, wire.Organiser, func(a *agent.Agent) error { return a.CloseIntake(ctx, false) })
	if err != nil {
		return err
	}
	if err := r.convene(ctx); err != nil {
		return err
	}
	if r.truth, err = newTruth(rows, r.court.Lists()); err != nil {
		return err
	}
	r.say("Checked: the %d outputs are exactly the records that went in.", len(rows))
	return nil
}

// An answer is one that fits the plain rows.
type answer struct {
	*querier.Result
	id wire.Hash
	// settled counts the asked rows for which no other answer would have fitted.
	settled int
}

// trace posts a query, and checks its answer.
func (r *run) trace(ctx context.Context, question querier.Question) (a answer, err error) {
	if a.id, a.Result, err = r.court.Trace(ctx, question); err != nil {
		return a, err
	}
	a.settled, err = r.truth.check(question, a.Result)
	return a, err
}

// overreach posts a query that the policy forbids, and returns the reason for
// its refusal. tmix trace would not even post it, so this goes around package
// querier, to leave the verdict to the servers and on the record.
func (r *run) overreach(ctx context.Context, question querier.Question) (reason string, err error) {
	plan, err := r.court.Lists().Plan(question)
	if err != nil {
		return "", err
	}
	if err := r.adjourn(); err != nil {
		return "", err
	}
	err = r.as(ctx, asker, wire.Querier, func(court *agent.Agent) error {
		draft, err := court.Party().Ask(plan.Request)
		if err != nil {
			return err
		}
		id, err := court.Post(ctx, draft, nil)
		if err != nil {
			return err
		}
		status := court.Machine().Status(id.String())
		if reason = status.Reason; status.State != protocols.Refused {
			return wrong("the policy did not refuse a query that gives too much away")
		}
		return nil
	})
	if err != nil {
		return "", err
	}
	return reason, r.convene(ctx)
}

// audit exports the board, and replays the archive as a stranger would.
func (r *run) audit(ctx context.Context) (*protocols.Machine, error) {
	r.step("The audit")
	r.command("tmix audit --from board.log")
	config, client, err := r.connect(ctx, "")
	if err != nil {
		return nil, err
	}
	file, err := os.Create(filepath.Join(r.dir, "board.log"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var copies io.Writer = file
	if r.options.Archive != nil {
		copies = io.MultiWriter(file, r.options.Archive)
	}
	if _, err := board.Export(ctx, copies, r.manifest, client); err != nil {
		return nil, err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	archive, err := board.OpenArchive(file)
	if err != nil {
		return nil, err
	}
	config.Progress = r.options.Progress
	m, err := agent.Audit(ctx, config, archive)
	if err != nil {
		return nil, err
	}
	report := m.Report()
	switch {
	case report.FaultCount > 0:
		return nil, wrong("the auditor found that %v", &report.Faults[0])
	case len(report.Waiting) > 0:
		return nil, wrong("the auditor is still %s", report.Waiting[0])
	}
	r.say("Passed. With no secret, an auditor replayed all %d posts of mixnet %s, and checked every signature, proof and policy decision.",
		report.Posts, report.Fingerprint)
	return m, nil
}

// crowds returns what the queries on the board leave to each row.
func crowds(m *protocols.Machine) policy.Crowds {
	inputs, _ := m.Inputs()
	return policy.Analyse(len(inputs), m.Spent())
}
