package home

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// A Decision is an operator's word on a subject, as it stood in one history.
type Decision struct {
	_       struct{} `cbor:",toarray"`
	Subject string
	Basis   wire.Hash // the running hash at what the operator was shown
	Approve bool
}

// Decide leaves a decision for the posting process to find. It needs no lock.
// The first decision on a subject is final: repeating it does nothing, and
// changing it is an error.
func (h *Home) Decide(mixnet wire.Hash, d Decision) error {
	path := h.decisionPath(mixnet, d.Subject)
	if err := makeDir(filepath.Dir(path)); err != nil {
		return err
	}
	err := kindDecision.createValue(path, d)
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	first, found, err := h.Decision(mixnet, d.Subject)
	switch {
	case err != nil:
		return err
	case !found:
		return damaged(path, "cannot be read")
	case first == d:
		return syncDir(filepath.Dir(path))
	case first.Basis != d.Basis:
		return fmt.Errorf("%q was decided when the board showed another history, and the first decision is final", d.Subject)
	case first.Approve:
		return fmt.Errorf("%q is already approved, and the first decision is final", d.Subject)
	default:
		return fmt.Errorf("%q is already denied, and the first decision is final", d.Subject)
	}
}

// Decision returns the operator's decision on a subject, if there is one yet.
func (h *Home) Decision(mixnet wire.Hash, subject string) (d Decision, found bool, err error) {
	path := h.decisionPath(mixnet, subject)
	if err := kindDecision.readValue(path, &d); err != nil {
		return Decision{}, false, ignoreMissing(err)
	}
	if d.Subject != subject {
		return Decision{}, false, damaged(path, "is a decision on something else")
	}
	return d, true, nil
}

// decisionPath hashes the subject, which may be any text.
func (h *Home) decisionPath(mixnet wire.Hash, subject string) string {
	return h.mixnetPath(mixnet, decisionsDir, checksum([]byte(subject)).String())
}
