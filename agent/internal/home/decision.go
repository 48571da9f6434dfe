package home

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/tracemix/tmix/wire"
)

// decision is the content of a decision's file.
type decision struct {
	_       struct{} `cbor:",toarray"`
	Subject []byte
	Approve bool
}

// Decide leaves an operator's decision for the posting process to find. It
// needs no lock. The first decision on a subject is final: repeating it does
// nothing, and reversing it is an error.
func (h *Home) Decide(mixnet wire.Hash, subject string, approve bool) error {
	path := h.decisionPath(mixnet, subject)
	if err := makeDir(filepath.Dir(path)); err != nil {
		return err
	}
	err := kindDecision.createValue(path, decision{Subject: []byte(subject), Approve: approve})
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	first, found, err := h.Decision(mixnet, subject)
	switch {
	case err != nil:
		return err
	case !found:
		return damaged(path, "cannot be read")
	case first == approve:
		return syncDir(filepath.Dir(path))
	case first:
		return fmt.Errorf("%q is already approved, and the first decision is final", subject)
	default:
		return fmt.Errorf("%q is already denied, and the first decision is final", subject)
	}
}

// Decision returns the operator's decision on a subject, if there is one yet.
func (h *Home) Decision(mixnet wire.Hash, subject string) (approve, found bool, err error) {
	path := h.decisionPath(mixnet, subject)
	var d decision
	if err := kindDecision.readValue(path, &d); err != nil {
		return false, false, ignoreMissing(err)
	}
	if string(d.Subject) != subject {
		return false, false, damaged(path, "is a decision on something else")
	}
	return d.Approve, true, nil
}

// decisionPath hashes the subject, which may be any text.
func (h *Home) decisionPath(mixnet wire.Hash, subject string) string {
	return h.mixnetPath(mixnet, decisionsDir, checksum([]byte(subject)).String())
}
