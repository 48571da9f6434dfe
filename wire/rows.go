package wire

import "errors"

// EncryptedRows is the file that a sender hands to a submitter.
type EncryptedRows struct {
	Mixnet Hash     // the mixnet's id
	Keys   Hash     // a digest of the keys that the rows were encrypted under
	Rows   [][]byte // each as it will be posted
}

// Encode returns the file. It has a checksum against accidents, but no
// signature: each row carries a proof of its own.
func (e *EncryptedRows) Encode() []byte {
	rows := EncodeFields(e.Rows)
	sum := digest(labelRows, e.Mixnet[:], e.Keys[:], rows)
	return formatRows.encode(e.Mixnet[:], e.Keys[:], rows, sum[:])
}

// IsEncryptedRows reports whether a file is in this format, of any version,
// given at least its first 11 bytes.
func IsEncryptedRows(prefix []byte) bool { return formatRows.matches(prefix) }

// ParseEncryptedRows is the strict inverse of [EncryptedRows.Encode], for at
// most MaxRows rows. The rows share data's memory.
func ParseEncryptedRows(data []byte) (*EncryptedRows, error) {
	fields, err := formatRows.decode(data, len(Hash{}), len(Hash{}), anySize, len(Hash{}))
	if err != nil {
		return nil, err
	}
	if digest(labelRows, fields[:3]...) != Hash(fields[3]) {
		return nil, formatRows.damaged(errors.New("the checksum does not match"))
	}
	rows, err := decodeFields(fields[2], MaxRows)
	if err != nil {
		return nil, formatRows.damaged(err)
	}
	return &EncryptedRows{Mixnet: Hash(fields[0]), Keys: Hash(fields[1]), Rows: rows}, nil
}
