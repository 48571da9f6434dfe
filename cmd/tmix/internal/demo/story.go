package demo

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// A story is the dispute over an election.
type story struct {
	*election
	*run
	disputedRows []int  // the outputs that differ from paper
	published    answer // the one that the court reveals
}

// Election makes up an election in which two booths' machines cheat, mixes it,
// and settles the dispute. It returns the auditor's machine.
func Election(ctx context.Context, options Options) (*protocols.Machine, error) {
	s := &story{election: newElection()}
	return perform(ctx, options, script{
		terms: electionTerms, policy: electionPolicy(), rows: s.rows, paper: s.paperRecords(),
		opening: s.open, queries: s.dispute, ending: s.sumUp,
	})
}

func (s *story) open(n *narrator) {
	n.step("A made-up election")
	n.say("%d voters in %d booths each cast a ballot on a machine, and the same on paper. "+
		"The machines of two booths alter some votes.", len(s.rows), len(booths))
}

func (s *story) dispute(ctx context.Context, r *run) error {
	s.run = r
	s.compare()
	for _, act := range []func(context.Context) error{s.findBooths, s.settleComplaint, s.askTooMuch, s.publish} {
		if err := act(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (s *story) machineVotes() (votes []string) {
	for _, record := range s.truth.lists.Outputs.Rows {
		votes = append(votes, record[1])
	}
	return votes
}

func (s *story) compare() {
	s.disputedRows = s.disputed(s.truth.lists.Outputs)
	s.step("The paper disagrees")
	s.command("tmix compare paper.csv --key ballot > disputed.csv")
	s.line("Machines: " + tally(s.machineVotes()))
	s.line("Paper:    " + tally(slices.Collect(maps.Values(s.paper))))
	s.say("%d outputs differ from their paper ballots, and nothing in them says where they were cast. Must every booth vote again?", len(s.disputedRows))
}

func (s *story) askDisputed() []querier.Selector {
	return choose(s.truth.lists.Outputs, s.disputedRows...)
}

func (s *story) byBooth(proof protocols.Proof) querier.Question {
	return querier.Question{Kind: policy.TraceOut, Ask: s.askDisputed(), By: []string{"booth"}, Proof: proof}
}

func (s *story) findBooths(ctx context.Context) error {
	s.step("The court asks which booths they came from")
	s.command("tmix trace out --ask @disputed.csv --by booth")
	a, err := s.trace(ctx, s.byBooth(""))
	if err != nil {
		return err
	}
	s.published = a
	found := map[string]int{}
	for _, booth := range a.Answers {
		found[booth]++
	}
	if !maps.Equal(found, s.altered) {
		return wrong("the trace out found %v, and the booths that cheated are %v", found, s.altered)
	}
	s.line("Answer: " + tally(a.Answers))
	s.say("Checked: %s are the two that cheated. Only they need a rerun.", strings.Join(slices.Sorted(maps.Keys(found)), " and "))
	return nil
}

func (s *story) complaint() querier.Question {
	return querier.Question{Kind: policy.TraceIn, Ask: []querier.Selector{{Values: []string{s.complainant}}}, Set: s.askDisputed()}
}

func (s *story) settleComplaint(ctx context.Context) error {
	s.step("A voter complains: was my ballot among them?")
	s.command("tmix trace in --ask id=%s --set @disputed.csv", s.complainant)
	a, err := s.trace(ctx, s.complaint())
	if err != nil {
		return err
	}
	s.line("Answer: " + a.Answers[0])
	s.say("Checked: that ballot was altered. The court is not told which output it is.")
	return nil
}

func (s *story) byVoter() querier.Question {
	return querier.Question{Kind: policy.TraceOut, Ask: choose(s.truth.lists.Outputs, s.disputedRows[0]), By: []string{"id"}}
}

func (s *story) askTooMuch(ctx context.Context) error {
	s.step("The court asks too much: who cast this one?")
	s.command("tmix trace out --ask row=%s --by id", s.truth.lists.Outputs.KeyOf(s.disputedRows[0]))
	reason, err := s.overreach(ctx, s.byVoter())
	if err != nil {
		return err
	}
	s.say("Refused by the policy, which each server applies for itself.")
	s.say("Rule %s.", reason)
	return nil
}

func (s *story) publish(ctx context.Context) error {
	s.step("The court shows the public why two booths vote again")
	moral := "Until now only the court could read that answer. Anyone can check it."
	first, err := s.court.Find(s.published.id.String())
	if err != nil {
		return err
	}
	if first.Proof == protocols.BySignature { // which cannot be revealed
		moral = "The first proof convinced only the court. Anyone can check this one."
		s.command("tmix trace out --ask @disputed.csv --by booth --proof label")
		if s.published, err = s.trace(ctx, s.byBooth(protocols.ByLabel)); err != nil {
			return err
		}
	}
	s.command("tmix reveal %s", s.published.id.Short())
	if err := s.court.Reveal(ctx, s.published.id); err != nil {
		return err
	}
	s.line("Answer: " + tally(s.published.Answers))
	s.say("%s", moral)
	return nil
}

// checkPublished holds what the auditor can read against what the court heard.
func (s *story) checkPublished(audited *protocols.Machine) error {
	for _, query := range audited.Report().Queries {
		if (query.Revealed != nil) != (query.ID == s.published.id) {
			return wrong("the auditor must read the revealed answer and no other, and query %s breaks that", query.ID.Short())
		}
		if query.Revealed == nil {
			continue
		}
		request, _ := audited.Request(query.ID)
		var read []string
		for _, class := range query.Revealed.Classes {
			member := slices.Index(request.Classes, uint16(class))
			read = append(read, s.truth.lists.Inputs.Rows[member][0])
		}
		if !slices.Equal(read, s.published.Answers) {
			return wrong("the auditor reads %v, and the court heard %v", read, s.published.Answers)
		}
	}
	s.say("Checked: it reads the revealed answer as the court did, and no other.")
	return nil
}

func (s *story) sumUp(_ *narrator, audited *protocols.Machine) error {
	if err := s.checkPublished(audited); err != nil {
		return err
	}
	inputs, all := s.truth.lists.Inputs, crowds(audited)
	place := slices.Index(inputs.IDs, s.complainant)
	voters, theirBooth := slices.Delete(all.Inputs, place, place+1), inputs.Rows[place][0]
	var undisputed []int
	for row, crowd := range all.Outputs {
		if !slices.Contains(s.disputedRows, row) {
			undisputed = append(undisputed, crowd)
		}
	}

	s.step("What stayed secret")
	s.say("Whose ballot is whose. With every answer in hand, each of the %d voters who did not complain could have cast any of %d ballots or more, "+
		"and each undisputed ballot could be from any of %d voters or more. The policy demands %d.",
		len(voters), slices.Min(voters), slices.Min(undisputed), audited.Manifest().Policy.MinCrowd)
	s.say("Given up: the booths of the %d disputed ballots, to everyone; and to the court alone, that %s cast one of the %d from %s.",
		len(s.disputedRows), s.complainant, s.altered[theirBooth], theirBooth)
	return nil
}
