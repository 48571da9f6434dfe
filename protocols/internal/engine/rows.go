package engine

import (
	"encoding/base32"
	"errors"
	"fmt"
	"strings"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/wire"
)

// A SealedRow is a row as its sender made it, while it is being checked.
type SealedRow struct {
	ID     string
	Public []string
	Rest   *Body // the scheme's fields

	Parts [][]byte // what the scheme's later steps need of it
	Err   error    // why it is rejected
}

var errNoKeys = errors.New("the servers have not made their keys")

// KeysDigest names the verified keys. It is zero until key generation is done.
func (m *Machine) KeysDigest() wire.Hash {
	if m.keys.State != Done {
		return wire.Hash{}
	}
	return wire.Hash(m.keys.Digest)
}

// Encrypt returns each row as a submitter posts it, with its proof.
func (m *Machine) Encrypt(rows []Row) ([][]byte, error) {
	if m.keys.State != Done {
		return nil, errNoKeys
	}
	for _, row := range rows {
		if err := row.Check(m.manifest); err != nil {
			return nil, fmt.Errorf("row %q: %w", row.ID, err)
		}
	}
	sealed, err := m.scheme.SealRows(rows)
	if err != nil {
		return nil, err
	}
	return parallel.Map(len(rows), func(i int) []byte { return EncodeRow(rows[i].ID, rows[i].Public, sealed[i]...) }), nil
}

// RowContext returns what a sender's proof is bound to, besides its ciphertext.
// A sender has no name, and need not know who will submit its row.
func (m *Machine) RowContext(id string, public []string) oracle.Transcript {
	context := m.Context(Intake, StepRows, "", m.keys.Digest).WithText("proof", "row").WithText("id", id)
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

// CheckRows decodes and verifies some rows.
func (m *Machine) CheckRows(encrypted [][]byte, trusted bool) []*SealedRow {
	rows := parallel.Map(len(encrypted), func(i int) *SealedRow { return m.decodeRow(encrypted[i], trusted) })
	var readable []*SealedRow
	for _, row := range rows {
		if row.Err == nil {
			readable = append(readable, row)
		}
	}
	m.scheme.CheckRows(readable, trusted)
	return rows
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
