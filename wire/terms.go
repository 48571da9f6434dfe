package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"unicode/utf8"
)

// Terms are what the parties of a mixnet agree on before it starts. One party
// may hold several roles.
type Terms struct {
	Organiser  Identity   `cbor:"1,keyasint"`
	Servers    []Identity `cbor:"2,keyasint"` // in mixing order
	Submitters []Identity `cbor:"3,keyasint"`
	Queriers   []Identity `cbor:"4,keyasint"`

	// Modulus is N, big-endian. This package checks only its size and parity.
	// The threshold scheme has none.
	Modulus []byte `cbor:"5,keyasint"`

	IDColumn string   `cbor:"6,keyasint"` // empty if ids are random
	Public   []string `cbor:"7,keyasint"` // columns that are posted in the clear
	Record   []string `cbor:"8,keyasint"` // columns that are encrypted and mixed

	RecordBytes int `cbor:"9,keyasint"`  // the largest encoded record
	MinRows     int `cbor:"10,keyasint"` // with fewer rows, nothing is mixed
	MaxRows     int `cbor:"11,keyasint"` // the most rows that one submitter may post

	Policy Policy `cbor:"12,keyasint"`

	// Any of these three makes the manifest one of format 2.

	// Threshold, if not 0, chooses the scheme in which any so many servers can
	// mix and answer. It must be more than half of them.
	Threshold int `cbor:"13,keyasint,omitempty"`
	// Title names the election for people.
	Title string `cbor:"14,keyasint,omitempty"`
	// Corrections lets a submitter withdraw its own rows until it signs off.
	Corrections bool `cbor:"15,keyasint,omitempty"`
}

// Format returns the least format that can hold the terms: 1 or 2.
func (t *Terms) Format() int {
	if t.Threshold != 0 || t.Title != "" || t.Corrections {
		return 2
	}
	return 1
}

// Quorum returns how many servers it takes to mix, to answer, or to link a row.
func (t *Terms) Quorum() int { return cmp.Or(t.Threshold, len(t.Servers)) }

// validate checks the terms, and returns their parties.
func (t *Terms) validate() (*roster, error) {
	err := cmp.Or(
		inRange("the number of servers", len(t.Servers), MinServers, MaxServers),
		inRange("the number of submitters", len(t.Submitters), 1, maxEnrolled),
		inRange("the number of queriers", len(t.Queriers), 0, maxEnrolled),
		t.checkScheme(),
		inRange("the most rows for one submitter", t.MaxRows, 1, MaxRows),
		inRange("the least number of rows", t.MinRows, 1, int(t.mostRows())),
		checkTitle(t.Title),
		checkColumns("public", t.Public, 0),
		checkColumns("record", t.Record, 1),
	)
	if err != nil {
		return nil, err
	}
	if t.IDColumn != "" {
		if err := checkColumn(t.IDColumn); err != nil {
			return nil, err
		}
	}
	parties, err := newRoster(t)
	if err != nil {
		return nil, err
	}
	if err := t.Policy.validate(t, parties); err != nil {
		return nil, fmt.Errorf("policy: %w", err)
	}
	return parties, nil
}

func (t *Terms) checkScheme() error {
	const recordSize = "the record size in bytes"
	switch m := len(t.Servers); {
	case t.Threshold == 0:
		return cmp.Or(inRange(recordSize, t.RecordBytes, 1, maxRecordBytes), checkModulus(t.Modulus))
	case len(t.Modulus) > 0:
		return errors.New("a mixnet with a threshold has no modulus")
	default:
		return cmp.Or(
			inRange(fmt.Sprintf("the threshold for %d servers", m), t.Threshold, m/2+1, m),
			inRange(recordSize, t.RecordBytes, 1, maxPieces*PieceBytes),
		)
	}
}

// checkTitle refuses what could break a line or reorder the text around the
// title. The ranges are spelt out, so that no Unicode release changes a verdict.
func checkTitle(title string) error {
	if len(title) > maxTitleBytes || !utf8.ValidString(title) {
		return fmt.Errorf("the title must be UTF-8, of at most %d bytes", maxTitleBytes)
	}
	for _, r := range title {
		if r < 0x20 || 0x7f <= r && r <= 0x9f || 0x2028 <= r && r <= 0x202e || 0x2066 <= r && r <= 0x2069 {
			return fmt.Errorf("the title holds the control character %U", r)
		}
	}
	return nil
}

func checkModulus(modulus []byte) error {
	n := new(big.Int).SetBytes(modulus)
	if err := inRange("the size of the modulus in bits", n.BitLen(), minModulusBits, maxModulusBits); err != nil {
		return err
	}
	if modulus[0] == 0 {
		return errors.New("the modulus has a leading zero byte")
	}
	if n.Bit(0) == 0 {
		return errors.New("the modulus is even")
	}
	return nil
}

func checkColumns(kind string, columns []string, least int) error {
	if err := inRange("the number of "+kind+" columns", len(columns), least, maxColumns); err != nil {
		return err
	}
	for _, column := range columns {
		if err := checkColumn(column); err != nil {
			return err
		}
	}
	return checkDistinct(kind+" column", columns)
}

func checkColumn(column string) error {
	if err := inRange("the length of a column name in bytes", len(column), 1, maxColumnBytes); err != nil {
		return err
	}
	if !utf8.ValidString(column) {
		return fmt.Errorf("the column name %q is not UTF-8", column)
	}
	return nil
}

func checkDistinct(what string, names []string) error {
	seen := make(map[string]bool)
	for _, name := range names {
		if seen[name] {
			return fmt.Errorf("%s %q is named twice", what, name)
		}
		seen[name] = true
	}
	return nil
}

func inRange(what string, n, least, most int) error {
	if n < least || n > most {
		return fmt.Errorf("%s is %d, but the limits are %d to %d", what, n, least, most)
	}
	return nil
}
