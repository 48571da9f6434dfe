package engine

import (
	"fmt"
	"slices"
	"strings"
)

// A State is how far an instance has come.
type State string

const (
	Pending    State = "pending" // it has not begun, or waits for another instance
	Running    State = "running"
	Done       State = "done"
	Refused    State = "refused"      // by the policy
	Denied     State = "denied"       // by the servers' operators
	TooFewRows State = "too few rows" // so nothing was mixed
	Failed     State = "failed"       // by a fault
	Unfollowed State = "unfollowed"   // this machine skips it
)

// Ended reports whether the state is final.
func (s State) Ended() bool { return s != Pending && s != Running }

// A Status says where an instance stands.
type Status struct {
	Instance string `json:"instance"`
	State    State  `json:"state"`
	// While it runs: the step that is due, and who has yet to post in it.
	Step    string   `json:"step,omitempty"`
	Awaited []string `json:"awaited,omitempty"`
	// Needed is how many of those must, if the step takes any so many. It is 0
	// in a step that needs them all.
	Needed int `json:"needed,omitempty"`
	// Automatic marks an approval that the servers give without their operators.
	Automatic bool `json:"automatic,omitempty"`
	// Posted of its Posts are on the board.
	Posted int `json:"posted"`
	Posts  int `json:"posts"`
	// Reason says why it ended without being done, and Fault who is to blame.
	Reason string `json:"reason,omitempty"`
	Fault  *Fault `json:"fault,omitempty"`
}

// NeedsApproval reports whether the instance waits for people.
func (s Status) NeedsApproval() bool { return s.Step == StepApprove && !s.Automatic }

// String says for whom the instance waits, or how it ended.
func (s Status) String() string {
	title, awaited := InstanceTitle(s.Instance), joinNames(s.Awaited)
	if s.Needed > 0 {
		awaited = fmt.Sprintf("%d more of the servers %s", s.Needed, awaited)
	}
	switch {
	case s.NeedsApproval():
		return fmt.Sprintf("waiting for the operators of %s to approve (%s)", awaited, title)
	case s.State == Running:
		return fmt.Sprintf("waiting for %s (%s, step %s)", awaited, title, s.Step)
	case s.Reason != "":
		return fmt.Sprintf("%s: %s: %s", title, s.State, s.Reason)
	default:
		return fmt.Sprintf("%s: %s", title, s.State)
	}
}

// Status returns where an instance stands. If it cannot go on before another
// does, that is the other's Status: what a party that waits for it wants to know.
func (m *Machine) Status(instance string) Status {
	in := m.instances[instance]
	switch {
	case in != nil && in.State == Pending:
		return m.Status(m.blocker(in).Name)
	case in != nil:
		return in.status()
	case m.keys.State != Done:
		return m.Status(Keys)
	case instance == Intake || !m.intake.closed():
		return m.intake.status()
	case !m.mixed():
		return m.Status(Mix)
	default:
		return Status{Instance: instance, State: Pending}
	}
}

func (in *Instance) status() Status {
	status := Status{Instance: in.Name, State: in.State, Reason: in.reason, Fault: in.fault}
	for _, s := range in.Steps {
		if status.Posts += s.size(); s.Quorum == 0 {
			status.Posted += len(s.posted)
		} else {
			status.Posted += len(s.postedBy(true))
		}
	}
	if s := in.Due(); in.State == Running {
		status.Step, status.Awaited, status.Automatic = s.Name, s.awaited(), s.Name == StepApprove && s.Make != nil
		if s.Quorum > 0 {
			status.Needed = s.needed()
		}
	}
	return status
}

func (in *intake) status() Status {
	submitters := in.m.manifest.Submitters
	status := Status{Instance: Intake, State: Running, Step: StepSignOff, Posts: len(submitters) + 1}
	if in.closed() {
		return Status{Instance: Intake, State: Done, Posted: status.Posts, Posts: status.Posts}
	}
	for _, party := range submitters {
		if !in.signedOff(party.Name) {
			status.Awaited = append(status.Awaited, party.Name)
		}
	}
	status.Posted = len(submitters) - len(status.Awaited)
	if status.Awaited == nil {
		status.Step, status.Awaited = StepClose, []string{in.m.manifest.Organiser.Name}
	}
	return status
}

// Waiting returns the status of every instance that waits for someone's post.
func (m *Machine) Waiting() []Status {
	var all []Status
	if m.keys.State == Done && !m.intake.closed() {
		all = append(all, m.intake.status())
	}
	for _, in := range m.runningInstances() {
		all = append(all, in.status())
	}
	return all
}

// runningInstances returns those with a step due, oldest first.
func (m *Machine) runningInstances() []*Instance {
	all := []*Instance{m.instances[Keys], m.instances[Mix], m.instances[Preparation]}
	for _, q := range m.queries.all {
		all = append(all, q.Instance)
	}
	return slices.DeleteFunc(all, func(in *Instance) bool { return in == nil || in.State != Running })
}

func joinNames(names []string) string { return strings.Join(names, ", ") }
