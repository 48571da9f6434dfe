package wire

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/fxamacker/cbor/v2"
)

var (
	encoder = func() cbor.EncMode {
		options := cbor.CoreDetEncOptions()
		options.NilContainers = cbor.NilContainerAsEmpty
		options.TagsMd = cbor.TagsForbidden
		return must(options.EncMode())
	}()

	decoder = must(cbor.DecOptions{
		DupMapKey:         cbor.DupMapKeyEnforcedAPF,
		IndefLength:       cbor.IndefLengthForbidden,
		TagsMd:            cbor.TagsForbidden,
		ExtraReturnErrors: cbor.ExtraDecErrorUnknownField,
		FieldNameMatching: cbor.FieldNameMatchingCaseSensitive,
		MaxArrayElements:  MaxRows,
	}.DecMode())

	errNotCanonical = errors.New("cbor: not the canonical encoding of its value")
)

// Marshal returns the deterministic CBOR encoding of v (RFC 8949, section
// 4.2.1). Nil slices and maps are encoded as empty ones.
func Marshal(v any) ([]byte, error) { return encoder.Marshal(v) }

// Unmarshal decodes data into v, and fails unless data is exactly what
// [Marshal] makes of the result. After a failure, v must not be used.
func Unmarshal(data []byte, v any) error {
	if err := decoder.Unmarshal(data, v); err != nil {
		return fmt.Errorf("malformed data: %w", err)
	}
	// No decoder option refuses long integers, unsorted keys, missing fields,
	// null for zero, or a byte string padded or cut to fit an array.
	again, err := Marshal(v)
	if err != nil || !bytes.Equal(again, data) {
		return errNotCanonical
	}
	return nil
}

// must is for calls whose failure no input can cause.
func must[T any](v T, err error) T {
	if err != nil {
		panic("wire: " + err.Error())
	}
	return v
}
