package wire

import (
	"bytes"
	"errors"
	"reflect"
	"slices"
	"testing"
)

func scanned(data []byte) (*EncryptedRows, error) {
	return JoinRowParts(ScanEncryptedRows(bytes.NewReader(data), int64(len(data))))
}

func TestAFileInPartsIsTheSameFile(t *testing.T) {
	for _, n := range []int{0, 1, partRows, partRows + 1, 3 * partRows} {
		file := &EncryptedRows{Mixnet: fixed.ID(), Keys: Hash{1}, Rows: slices.Collect(slices.Chunk(noise(30*n), 30))}
		for name, got := range map[string]*EncryptedRows{"scanned": must(scanned(file.Encode())), "cut": must(JoinRowParts(file.Parts()))} {
			if !reflect.DeepEqual(got, file) {
				t.Errorf("%d rows are %s as %d", n, name, len(got.Rows))
			}
		}
		for part := range ScanEncryptedRows(bytes.NewReader(file.Encode()), int64(len(file.Encode()))) {
			if len(part.Rows) > partRows {
				t.Errorf("a part has %d rows", len(part.Rows))
			}
		}
	}
}

func TestScanningRefusesAnyChange(t *testing.T) {
	good := testRows.Encode()
	bad := [][]byte{append(bytes.Clone(good), 0)}
	for i := range good {
		bad = append(bad, good[:i])
		for bit := range 8 {
			changed := bytes.Clone(good)
			changed[i] ^= 1 << bit
			bad = append(bad, changed)
		}
	}
	for _, data := range bad {
		if file, err := scanned(data); err == nil {
			t.Fatalf("%x is read as %v", data, file)
		}
	}
	if _, newer := errors.AsType[*VersionError](errorOf(scanned(append(formatRows.magic(), "\x02 and then anything"...)))); !newer {
		t.Error("a newer version is not told from damage")
	}
}
