package wire

import (
	"bytes"
	"errors"
	"reflect"
	"runtime"
	"testing"
)

var testRows = &EncryptedRows{Mixnet: fixed.ID(), Keys: Hash{1}, Rows: [][]byte{[]byte("one"), []byte("two")}}

func errorOf[T any](_ T, err error) error { return err }

func TestUnknownVersionComesFirst(t *testing.T) {
	newer := func(f format) []byte { return append(f.magic(), "\x03 and then anything"...) }
	for format, err := range map[string]error{
		"manifest": errorOf(ParseManifest(append(newer(formatManifest), make([]byte, maxManifestBytes)...))),
		"rows":     errorOf(ParseEncryptedRows(newer(formatRows))),
		"post":     errorOf(decodeHeaderMessage(newer(formatPost))),
		"chunk":    errorOf(decodeChunk(newer(formatChunk))),
		"identity": errorOf(ParseIdentity([]byte("tmix-identity 3 and then anything"))),
	} {
		if e, ok := errors.AsType[*VersionError](err); !ok || *e != (VersionError{format, 3}) {
			t.Errorf("%s: got error %v", format, err)
		}
		wantError(t, err, "unknown "+format+" format version 3")
	}
}

func TestAnyChangedOrMissingByteIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		good    []byte
		accepts func([]byte) bool
	}{
		"manifest": {fixed.Encode(), func(b []byte) bool { return errorOf(ParseManifest(b)) == nil }},
		"rows":     {testRows.Encode(), func(b []byte) bool { return errorOf(ParseEncryptedRows(b)) == nil }},
		"post":     {seal("ann", 0, []byte("hello")).Message(0), func(b []byte) bool { return NewHistory(fixed, nil).Add(b) != nil }},
	} {
		if !c.accepts(c.good) || c.accepts(append(bytes.Clone(c.good), 0)) {
			t.Errorf("%s: refused as it is, or accepted with a byte more", name)
		}
		for i := range c.good {
			changed := bytes.Clone(c.good)
			changed[i] ^= 1 << (i % 8)
			if c.accepts(changed) || c.accepts(c.good[:i]) {
				t.Errorf("%s: accepted when changed or cut at byte %d", name, i)
			}
		}
	}
}

func TestEncryptedRows(t *testing.T) {
	data := testRows.Encode()
	if got := must(ParseEncryptedRows(data)); !reflect.DeepEqual(got, testRows) {
		t.Errorf("got %v", got)
	}
	if !IsEncryptedRows(data[:11]) || IsEncryptedRows(fixed.Encode()) || IsEncryptedRows([]byte("id,vote\n1,yes\n")) {
		t.Error("a file was mistaken for another kind")
	}
	many := &EncryptedRows{Rows: make([][]byte, maxFields+1)}
	if got := must(ParseEncryptedRows(many.Encode())); len(got.Rows) != len(many.Rows) {
		t.Errorf("got %d rows", len(got.Rows))
	}
}

func allocatedBy(do func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestClaimedCountsAllocateNothing(t *testing.T) {
	claim := appendHead(nil, majorArray, MaxRows)
	var zero Hash
	sum := digest(labelRows, zero[:], zero[:], claim)
	if n := allocatedBy(func() {
		wantError(t, errorOf(ParseEncryptedRows(formatRows.encode(zero[:], zero[:], claim, sum[:]))), "cut short")
		wantError(t, Unmarshal(claim, new([]Hash)), "EOF")
	}); n > 64<<10 {
		t.Errorf("%d bytes were allocated", n)
	}
}
