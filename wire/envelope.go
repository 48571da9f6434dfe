package wire

import (
	"bytes"
	"fmt"
)

// version is the version of every format in this package. Only the manifest
// has a later one too.
const version = 1

// A VersionError reports data in a known format but of an unknown version.
type VersionError struct {
	Format  string
	Version uint64
}

func (e *VersionError) Error() string {
	return fmt.Sprintf("unknown %s format version %d: it may need a newer tmix", e.Format, e.Version)
}

// A format names a kind of envelope: the CBOR array [name, version, fields].
// Later versions may change all that follows the version.
type format string

const (
	formatManifest format = "manifest"
	formatPost     format = "post"
	formatChunk    format = "chunk"
	formatRows     format = "rows"
)

// magic returns the bytes that start every version of the format.
func (f format) magic() []byte {
	name := "tmix-" + string(f)
	head := appendHead(appendHead(nil, majorArray, 3), majorText, uint64(len(name)))
	return append(head, name...)
}

func (f format) matches(data []byte) bool { return bytes.HasPrefix(data, f.magic()) }

func (f format) encode(fields ...[]byte) []byte { return f.encodeAs(version, fields...) }

func (f format) encodeAs(version int, fields ...[]byte) []byte {
	return appendFields(appendHead(f.magic(), majorUint, uint64(version)), fields)
}

// newest returns the format's latest version. All its versions have the same fields.
func (f format) newest() uint64 {
	if f == formatManifest {
		return 2
	}
	return version
}

// anySize stands for a field whose size the format does not fix.
const anySize = -1

// decode returns the envelope's fields, which must have the given sizes.
func (f format) decode(data []byte, sizes ...int) ([][]byte, error) {
	data, ok := bytes.CutPrefix(data, f.magic())
	if !ok {
		return nil, fmt.Errorf("not in the tmix %s format", f)
	}
	found, data, err := cutHead(data, majorUint)
	if err != nil {
		return nil, f.damaged(err)
	}
	if found < version || found > f.newest() {
		return nil, &VersionError{Format: string(f), Version: found}
	}
	fields, err := decodeFields(data, uint64(len(sizes)))
	if err != nil {
		return nil, f.damaged(err)
	}
	if len(fields) != len(sizes) {
		return nil, f.damaged(fmt.Errorf("%d fields instead of %d", len(fields), len(sizes)))
	}
	for i, size := range sizes {
		if size != anySize && len(fields[i]) != size {
			return nil, f.damaged(fmt.Errorf("field %d has %d bytes instead of %d", i+1, len(fields[i]), size))
		}
	}
	return fields, nil
}

func (f format) damaged(cause error) error { return fmt.Errorf("damaged %s: %w", f, cause) }
