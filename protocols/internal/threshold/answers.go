package threshold

import (
	"fmt"
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/threshold/proof"
	"github.com/tracemix/tmix/protocols/policy"
)

// labels are what the last pass to be opened left for one querier and direction:
// for every row of the asked side, its partner's class, encrypted.
type labels struct {
	querier string
	kind    policy.Kind
	classes []uint16
	digest  oracle.Transcript // of that pass
	list    *proof.List
}

// A trace is one query.
type trace struct {
	*engine.Query
	s   *scheme
	key *proof.AnswerKey

	reuses     bool // labels that were kept, so it has no pass
	pass       pass
	asked      *proof.List // the asked rows' labels, once there are any
	deliveries []*proof.Delivery
}

func (s *scheme) QueryKeys(t engine.Turn, _ engine.Request) ([][]byte, error) {
	return proof.Ask(t.Context, t.Seed), nil
}

func (s *scheme) NewTrace(q *engine.Query) engine.Trace { return &trace{Query: q, s: s} }

// ReadKeys also settles, at the query's place in the log, whether it uses labels again.
func (x *trace) ReadKeys(in *engine.Body) error {
	if kept := x.kept(); kept != nil && slices.Equal(kept.classes, x.Classes) {
		x.reuses, x.asked, x.Digest = true, kept.list.Pick(x.Asked), x.Digest.With("labels", kept.digest[:])
	}
	return in.Hand(func(fields [][]byte) (err error) {
		x.key, err = proof.CheckAsk(x.Context, fields, in.Trusted)
		return err
	})
}

func (x *trace) kept() *labels {
	for _, kept := range x.s.kept {
		if kept.querier == x.Report.Querier && kept.kind == x.Kind {
			return kept
		}
	}
	return nil
}

func (x *trace) Steps() []*engine.Step {
	deliver := &engine.Step{
		Name: stepDeliver, Authors: x.s.Servers, Quorum: x.s.setup.Threshold,
		Bytes: proof.DeliverySize(len(x.Asked)), Make: x.deliver, Check: x.checkDelivery, Finish: x.finish,
	}
	if x.reuses {
		return []*engine.Step{deliver}
	}
	steps := x.s.routeSteps(&x.pass, x.start, x.keep)
	steps[0].Prepared = x.Kind == policy.TraceOut
	return append(steps, deliver)
}

// start puts its class beside the link of each row on the classed side.
func (x *trace) start() proof.Pair {
	if x.Kind == policy.TraceIn {
		return proof.Pair{First: x.s.outputLinks, Second: proof.Labels(x.Classes)}
	}
	return proof.Pair{First: x.s.inputLinks, Second: proof.Labels(x.Classes)}
}

func (x *trace) keep(list *proof.List) {
	old := x.kept()
	x.s.kept = slices.DeleteFunc(x.s.kept, func(kept *labels) bool { return kept == old })
	x.s.kept = append(x.s.kept, &labels{x.Report.Querier, x.Kind, x.Classes, x.Digest, list})
	x.asked = list.Pick(x.Asked)
}

// delivered returns what the servers deliver: for a count, only the labels' product.
func (x *trace) delivered() *proof.List {
	if x.Proof == engine.ByCount && x.asked.Len() > 1 {
		x.asked = x.asked.Product()
	}
	return x.asked
}

func (x *trace) deliver(t engine.Turn) ([][]byte, error) {
	return x.s.keys.Deliver(t.Context, t.Party.Seed, x.s.sharesOf(t), x.key, x.delivered()), nil
}

func (x *trace) checkDelivery(t engine.Turn, in *engine.Body) error {
	return in.Hand(func(fields [][]byte) error {
		delivery, err := x.s.keys.CheckDelivery(t.Context, fields, in.Trusted, t.Server, x.key, x.delivered())
		if err == nil {
			x.deliveries = append(x.deliveries, delivery)
		}
		return err
	})
}

func (x *trace) finish() error {
	x.asked.Forget()
	return nil
}

func (x *trace) Answer(seed oracle.Seed) (*engine.Answer, error) {
	secret, err := x.key.Secret(seed)
	if err != nil {
		return nil, x.ErrOtherSeed()
	}
	return x.read(secret)
}

func (x *trace) AnswerKey(seed oracle.Seed) ([]byte, error) {
	if _, err := x.key.Secret(seed); err != nil {
		return nil, x.ErrOtherSeed()
	}
	return proof.Reveal(seed)[0], nil
}

func (x *trace) Reveal(in *engine.Body) (*engine.Answer, error) {
	if in.Err != nil {
		return nil, in.Err
	}
	secret, err := x.key.CheckReveal(in.Fields)
	if err != nil {
		return nil, err
	}
	return x.read(secret)
}

func (x *trace) read(secret proof.AnswerSecret) (*engine.Answer, error) {
	numbers, err := x.s.keys.Read(secret, x.delivered(), x.deliveries, x.LabelBound())
	if err != nil {
		return nil, fmt.Errorf("%w: %w", engine.ErrNoClassFits, err)
	}
	return x.LabelAnswer(numbers), nil
}
