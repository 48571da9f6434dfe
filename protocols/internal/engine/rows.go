package engine

import (
	"encoding/base32"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/wire"
)

// A SealedRow is a row as its sender made it, while it is being checked.
type SealedRow struct {
	Submitter string
	ID        string
	Public    []string
	Rest      *Body // the scheme's fields

	Parts     [][]byte // what the scheme's later steps need of it
	FirstHalf []byte   // C[0] of its first ciphertext, which outlives any change of id or proof
	Err       error    // why it is rejected
}

var errNoKeys = errors.New("the servers have not made their keys")

// KeysDigest names the verified keys. It is zero until key generation is done.
func (m *Machine) KeysDigest() wire.Hash {
	if m.keys.State != Done {
		return wire.Hash{}
	}
	return wire.Hash(m.keys.Digest)
}

// EncryptFor returns each row as the submitter posts it, with its proof. The name
// may be empty unless the manifest allows corrections and has several.
func (m *Machine) EncryptFor(submitter string, rows []Row) ([][]byte, error) {
	if all := m.manifest.Submitters; submitter == "" && len(all) == 1 {
		submitter = all[0].Name
	}
	switch {
	case m.keys.State != Done:
		return nil, errNoKeys
	case submitter == "" && m.manifest.Corrections:
		return nil, errors.New("the manifest allows corrections, so a row must be encrypted for the submitter who will post it")
	case submitter != "" && !m.manifest.Roles(submitter).Has(wire.Submitter):
		return nil, fmt.Errorf("%q is not among the submitters", submitter)
	}
	for _, row := range rows {
		if err := row.Check(m.manifest); err != nil {
			return nil, fmt.Errorf("row %q: %w", row.ID, err)
		}
	}
	sealed, err := m.scheme.SealRows(submitter, rows)
	if err != nil {
		return nil, err
	}
	return parallel.Map(len(rows), func(i int) []byte { return EncodeRow(rows[i].ID, rows[i].Public, sealed[i]...) }), nil
}

// RowContext returns what a sender's proof is bound to, besides its ciphertext.
// A sender has no name, and need not know who will submit its row, unless rows
// can be withdrawn: another submitter could then post a copy, and withdraw that.
func (m *Machine) RowContext(submitter, id string, public []string) oracle.Transcript {
	if !m.manifest.Corrections {
		submitter = ""
	}
	context := m.Context(Intake, StepRows, submitter, m.keys.Digest).WithText("proof", "row").WithText("id", id)
	for _, cell := range public {
		context = context.WithText("public", cell)
	}
	return context
}

// EncodeRow returns a row's bytes: its clear text, and then the scheme's fields.
func EncodeRow(id string, public []string, sealed ...[]byte) []byte {
	fields := append(make([][]byte, 0, 1+len(public)+len(sealed)), []byte(id))
	for _, cell := range public {
		fields = append(fields, []byte(cell))
	}
	return wire.EncodeFields(append(fields, sealed...))
}

// decodeRow reads a row's clear text. Even after an error the row has its id, if
// that could be read.
func (m *Machine) decodeRow(encrypted []byte, trusted bool) *SealedRow {
	in := &Body{Trusted: trusted}
	in.decode(encrypted)
	if most := len(m.manifest.Public) + maxRowFields; len(in.Fields) > most {
		in.Fields = slices.Clone(in.Fields[:most]) // still too many, and cheap to hold
	}
	id, public := in.Next("id"), []string{}
	// The copy is cut first, so that a rejected row pins no more than an id.
	row := &SealedRow{ID: strings.ToValidUTF8(string(id[:min(len(id), MaxTextBytes)]), "?"), Rest: in}
	for len(public) < len(m.manifest.Public) && in.Err == nil {
		public = append(public, string(in.Next("public cell")))
	}
	if row.Err = in.Err; row.Err == nil {
		row.Err = checkClearText(string(id), public)
	}
	if row.Err == nil {
		row.Public = public
	}
	return row
}

// CheckRows decodes and verifies some rows of a submitter's.
func (m *Machine) CheckRows(submitter string, encrypted [][]byte, trusted bool) []*SealedRow {
	rows := parallel.Map(len(encrypted), func(i int) *SealedRow { return m.decodeRow(encrypted[i], trusted) })
	var readable []*SealedRow
	for _, row := range rows {
		if row.Submitter = submitter; row.Err == nil {
			readable = append(readable, row)
		}
	}
	m.scheme.CheckRows(readable, trusted)
	return rows
}

// CheckEncrypted returns for each row why it would be rejected, whatever its id.
func (m *Machine) CheckEncrypted(submitter string, encrypted [][]byte) []error {
	if m.keys.State != Done {
		return slices.Repeat([]error{errNoKeys}, len(encrypted))
	}
	verdicts := make([]error, len(encrypted))
	for i, row := range m.CheckRows(submitter, encrypted, false) {
		if verdicts[i] = row.Err; row.Err == nil && m.intake.barred[*markOf(row)] > 0 {
			verdicts[i] = errors.New(reasonBarred)
		}
	}
	return verdicts
}

func markOf(row *SealedRow) *oracle.Transcript {
	return new(oracle.Transcript{}.With("first half", row.FirstHalf))
}

// Receipt returns the code by which a sender finds an encrypted row on the board.
func Receipt(encrypted []byte) string { return receiptOf(rowDigest(encrypted)) }

var (
	receiptLabel    = oracle.New("receipt")
	receiptEncoding = base32.NewEncoding("0123456789ABCDEFGHJKMNPQRSTVWXYZ")
)

func rowDigest(encrypted []byte) oracle.Transcript { return receiptLabel.With("row", encrypted) }

func receiptOf(digest oracle.Transcript) string {
	var code [24]byte
	receiptEncoding.Encode(code[:], digest[:15])
	return string(code[:5]) + "-" + string(code[5:10]) + "-" + string(code[10:15]) + "-" + string(code[15:20])
}
