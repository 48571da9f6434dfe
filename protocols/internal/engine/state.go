package engine

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/tracemix/tmix/wire"
)

// stateVersion must change with any State method, and with any verdict or word
// that a machine holds.
const stateVersion = 1

const stateBuffer = 256 << 10

// Save writes all that the machine holds, which is all public.
func (m *Machine) Save(w io.Writer) error {
	c := &Codec{w: bufio.NewWriterSize(w, stateBuffer)}
	m.state(c)
	return errors.Join(c.err, c.w.Flush())
}

// Load makes a machine that has read nothing the one that was saved. It trusts r
// to give the bytes that were written, or to fail. After an error m is of no use.
func (m *Machine) Load(r io.Reader) error {
	c := &Codec{r: bufio.NewReaderSize(r, stateBuffer)}
	m.state(c)
	return c.err
}

func (m *Machine) state(c *Codec) {
	kind := fmt.Sprintf("version %d of mixnet %s, with skip %q, querier %q and server %q",
		stateVersion, m.manifest.ID(), m.Options.Skip, m.Options.Querier, m.Options.Server)
	saved := kind
	if c.Text(&saved); c.err == nil && saved != kind {
		c.err = fmt.Errorf("the state is of %.200s, not of %s", saved, kind)
	}
	m.logState(c)
	m.findings.state(c)
	m.intake.state(c)
	if c.Holds(m.InputRows != nil) && c.r != nil {
		m.InputRows = m.intake.counted()
	}
	m.scheme.State(c)

	m.instanceState(c, m.keys, m.scheme.KeySteps)
	Pointer(c, &m.mix, func(in *Instance) { m.instanceState(c, in, m.mixSteps) })
	preparation := m.instances[Preparation]
	Pointer(c, &preparation, func(in *Instance) { m.instanceState(c, in, m.scheme.PreparationSteps) })
	all := m.queries.all
	Pointers(c, &all, func(q *Query) { m.queryState(c, q) })
}

func (m *Machine) logState(c *Codec) {
	Encoded(c, &m.history, (*wire.History).Save, func(saved []byte) (*wire.History, error) { return m.history, m.history.Load(saved) })
	Number(c, &m.messages)
	Number(c, &m.position)
	Hash(c, &m.running)
	Map(c, &m.positions, func(running *wire.Hash, position *int) {
		Hash(c, running)
		Number(c, position)
	})
	Map(c, &m.taken, func(slot *wire.Slot, taken *bool) {
		texts(c, &slot.Author, &slot.Instance, &slot.Step)
		Number(c, &slot.Counter)
		c.Bool(taken)
	})
	counts(c, &m.unfinished)
}

func (f *findings) state(c *Codec) {
	List(c, &f.events, func(e *Event) {
		texts(c, &e.Author, &e.Instance, &e.Step, &e.Outcome)
		numbers(c, &e.Position, &e.Bytes)
	})
	List(c, &f.faults, func(fault *Fault) { faultState(c, fault) })
	Number(c, &f.count)
	counts(c, &f.byAuthor)
}

func faultState(c *Codec, f *Fault) {
	texts(c, &f.Author, &f.Instance, &f.Step, &f.Check)
	Number(c, &f.Position)
	c.Bool(&f.Fatal)
	c.Bool(&f.OrBoard)
}

// instanceState gives an instance that has not ended its steps' functions again.
func (m *Machine) instanceState(c *Codec, in *Instance, steps func() []*Step) {
	texts(c, &in.Name, (*string)(&in.State), &in.reason)
	numbers(c, &in.Next, &in.startedAt, &in.EndedAt)
	Hash(c, &in.Digest)
	Hash(c, &in.EndedOn)
	Pointer(c, &in.fault, func(f *Fault) { faultState(c, f) })
	count := len(in.Steps)
	Number(c, &count)
	c.Rebuild(func() error {
		if m.instances[in.Name], in.Steps = in, make([]*Step, count); !in.State.Ended() {
			in.Steps = steps()
		}
		return nil
	})
	for i := range in.Steps {
		Pointer(c, &in.Steps[i], func(s *Step) { s.state(c) })
	}
}

func (s *Step) state(c *Codec) {
	c.Text(&s.Name)
	List(c, &s.Authors, c.Text)
	List(c, &s.claimants, c.Text)
	Number(c, &s.Quorum)
	c.Bool(&s.due)
	Hash(c, &s.basis)
	List(c, &s.posted, func(p *posting) {
		c.Text(&p.author)
		Hash(c, &p.id)
		Number(c, &p.position)
		c.Bool(&p.counted)
	})
}

func (m *Machine) queryState(c *Codec, q *Query) {
	r := &q.Report
	Hash(c, &r.ID)
	texts(c, &r.Querier, &r.Kind, (*string)(&r.Proof), &r.Rule, (*string)(&q.Proof))
	numbers(c, &r.Position, &r.Asked, &r.Classes)
	Pointer(c, &r.Revealed, func(a *Answer) {
		Numbers(c, &a.Classes)
		Number(c, &a.Count)
	})
	Number(c, &q.Kind)
	Numbers(c, &q.Asked)
	Numbers(c, &q.Classes)
	List(c, &q.By, c.Text)
	Hash(c, &q.Context)
	if q.Instance == nil {
		q.Instance = &Instance{Name: r.ID.String()}
		m.addQuery(q)
	}
	if c.Holds(q.Trace != nil) {
		if q.Trace == nil {
			q.Trace = m.scheme.NewTrace(q)
		}
		q.Trace.State(c)
	}
	m.instanceState(c, q.Instance, func() []*Step { return m.querySteps(q) })
}

func texts(c *Codec, all ...*string) {
	for _, text := range all {
		c.Text(text)
	}
}

func numbers(c *Codec, all ...*int) {
	for _, n := range all {
		Number(c, n)
	}
}

func counts(c *Codec, byName *map[string]int) {
	Map(c, byName, func(name *string, count *int) {
		c.Text(name)
		Number(c, count)
	})
}
