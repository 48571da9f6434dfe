package wire

import (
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
	Modulus []byte `cbor:"5,keyasint"`

	IDColumn string   `cbor:"6,keyasint"` // empty if ids are random
	Public   []string `cbor:"7,keyasint"` // columns that are posted in the clear
	Record   []string `cbor:"8,keyasint"` // columns that are encrypted and mixed

	RecordBytes int `cbor:"9,keyasint"`  // the largest encoded record
	MinRows     int `cbor:"10,keyasint"` // with fewer rows, nothing is mixed
	MaxRows     int `cbor:"11,keyasint"` // the most rows that one submitter may post

	Policy Policy `cbor:"12,keyasint"`
}

// validate checks the terms, and returns their parties.
func (t *Terms) validate() (*roster, error) {
	err := firstError(
		inRange("the number of servers", len(t.Servers), MinServers, MaxServers),
		inRange("the number of submitters", len(t.Submitters), 1, maxEnrolled),
		inRange("the number of queriers", len(t.Queriers), 0, maxEnrolled),
		inRange("the record size in bytes", t.RecordBytes, 1, maxRecordBytes),
		inRange("the most rows for one submitter", t.MaxRows, 1, MaxRows),
		inRange("the least number of rows", t.MinRows, 1, int(t.mostRows())),
		checkModulus(t.Modulus),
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

func firstError(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}
