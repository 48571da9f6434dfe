package engine

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/tracemix/tmix/wire"
)

// A Row is what a sender sends. Its id and public cells are posted in the
// clear; its record is encrypted and mixed. The cells follow the manifest's columns.
type Row struct {
	ID             string
	Public, Record []string
}

// Check says why the row does not fit a mixnet. It never quotes the record.
func (r Row) Check(manifest *wire.Manifest) error {
	if len(r.Public) != len(manifest.Public) || len(r.Record) != len(manifest.Record) {
		return fmt.Errorf("it has %d public and %d record cells, and the manifest has %d and %d",
			len(r.Public), len(r.Record), len(manifest.Public), len(manifest.Record))
	}
	if size := RecordSize(r.Record); size > manifest.RecordBytes {
		return fmt.Errorf("its record takes %d bytes, and the manifest allows %d", size, manifest.RecordBytes)
	}
	for _, cell := range r.Record {
		if !utf8.ValidString(cell) {
			return errors.New("its record is not UTF-8")
		}
	}
	return checkClearText(r.ID, r.Public)
}

func checkClearText(id string, public []string) error {
	if id == "" {
		return errors.New("its id is blank")
	}
	for _, text := range append([]string{id}, public...) {
		if len(text) > MaxTextBytes || !utf8.ValidString(text) {
			return fmt.Errorf("its id and public cells must be UTF-8, of at most %d bytes each", MaxTextBytes)
		}
	}
	return nil
}

// RecordSize returns the bytes that a record takes, which the manifest's
// RecordBytes bounds: its text, and a byte or two for each cell.
func RecordSize(cells []string) int { return len(EncodeRecord(cells)) }

// EncodeRecord returns each cell after its length.
func EncodeRecord(cells []string) []byte {
	var encoded []byte
	for _, cell := range cells {
		encoded = append(binary.AppendUvarint(encoded, uint64(len(cell))), cell...)
	}
	return encoded
}

// DecodeRecord accepts only what EncodeRecord makes, with zeros after it.
func DecodeRecord(padded []byte, columns int) (cells []string, ok bool) {
	cells = make([]string, columns)
	for i := range cells {
		size, width := binary.Uvarint(padded)
		if width <= 0 || width > 1 && padded[width-1] == 0 || size > uint64(len(padded)-width) {
			return nil, false
		}
		cells[i], padded = string(padded[width:][:size]), padded[width:][size:]
		if !utf8.ValidString(cells[i]) {
			return nil, false
		}
	}
	return cells, len(bytes.Trim(padded, "\x00")) == 0
}
