package wire

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"math"
	"strings"
	"testing"
)

func unhex(digits string) []byte { return must(hex.DecodeString(strings.ReplaceAll(digits, " ", ""))) }

type sample struct {
	A uint64  `cbor:"a"`
	B [2]byte `cbor:"b"`
	C []byte  `cbor:"c"`
}

const goodSample = "a3 6161 00 6162 420102 6163 40"

var badSamples = map[string]string{
	"duplicate key":          "a4 6161 00 6161 00 6162 420102 6163 40",
	"unsorted keys":          "a3 6162 420102 6161 00 6163 40",
	"unknown field":          "a4 6161 00 6162 420102 6163 40 6164 00",
	"wrong case":             "a3 6141 00 6162 420102 6163 40",
	"missing field":          "a2 6162 420102 6163 40",
	"indefinite map":         "bf 6161 00 6162 420102 6163 40 ff",
	"indefinite string":      "a3 6161 00 6162 420102 6163 5fff",
	"tag":                    "a3 6161 c100 6162 420102 6163 40",
	"self-described tag":     "d9d9f7" + goodSample,
	"long integer":           "a3 6161 1800 6162 420102 6163 40",
	"null for zero":          "a3 6161 f6 6162 420102 6163 40",
	"null for empty":         "a3 6161 00 6162 420102 6163 f6",
	"integers for bytes":     "a3 6161 00 6162 820102 6163 40",
	"string short for array": "a3 6161 00 6162 4101 6163 40",
	"string long for array":  "a3 6161 00 6162 43010203 6163 40",
	"trailing byte":          goodSample + "00",
	"huge claimed length":    "a3 6161 00 6162 420102 6163 5b7fffffffffffffff",
	"nothing":                "",
}

func TestUnmarshalIsStrict(t *testing.T) {
	if got := must(Marshal(sample{B: [2]byte{1, 2}})); !bytes.Equal(got, unhex(goodSample)) {
		t.Errorf("got encoding %x", got)
	}
	var s sample
	if err := Unmarshal(unhex(goodSample), &s); err != nil || s.B != [2]byte{1, 2} {
		t.Errorf("got %v, error %v", s, err)
	}
	for name, digits := range badSamples {
		if Unmarshal(unhex(digits), new(sample)) == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}

func TestUnmarshalTakesLongArrays(t *testing.T) {
	const length = 1<<17 + 1 // just past the library's default limit
	var got []uint32
	if err := Unmarshal(must(Marshal(make([]uint32, length))), &got); err != nil || len(got) != length {
		t.Errorf("got %d elements, error %v", len(got), err)
	}
}

func TestFieldsAgreeWithTheLibrary(t *testing.T) {
	var fields [][]byte
	for _, size := range []int{0, 23, 24, 255, 256, 65535, 65536} {
		fields = append(fields, noise(size))
	}
	body := EncodeFields(fields)
	if !bytes.Equal(body, must(Marshal(fields))) {
		t.Error("the encodings differ")
	}
	for i, field := range must(DecodeFields(body)) {
		if !bytes.Equal(field, fields[i]) || cap(field) != len(field) {
			t.Errorf("field %d changed, or reaches into the next", i)
		}
	}
	if last := must(DecodeFields(body))[6]; &last[65535] != &body[len(body)-1] {
		t.Error("a field was copied")
	}
	for _, n := range []uint64{math.MaxUint32, math.MaxUint32 + 1, math.MaxUint64} {
		head := appendHead(nil, majorUint, n)
		if got, _, err := cutHead(head, majorUint); got != n || err != nil || !bytes.Equal(head, must(Marshal(n))) {
			t.Errorf("%d: head %x decodes to %d, error %v", n, head, got, err)
		}
	}
}

var badFields = map[string]string{
	"":                      "cut short",
	"82 40":                 "cut short",
	"81 59 01":              "cut short",
	"81 5b7fffffffffffffff": "cut short",
	"99 4000":               "cut short",
	"99 4001":               "the limit is 16384",
	"98 01 40":              "canonical",
	"81 58 01 00":           "canonical",
	"9f 40 ff":              "canonical",
	"81 60":                 "major type 3 where 2 belongs",
	"81 40 00":              "follow the last field",
}

func TestDecodeFieldsRefuses(t *testing.T) {
	for digits, want := range badFields {
		_, err := DecodeFields(unhex(digits))
		wantError(t, err, want)
	}
}

func TestHashAsText(t *testing.T) {
	h := Hash{0: 0xab, 7: 0xcd, 31: 0xef}
	var again Hash
	if err := json.Unmarshal(must(json.Marshal(h)), &again); err != nil || again != h || h.Short() != "ab000000000000cd" {
		t.Errorf("%s became %s (%v), or %s for short", h, again, err, h.Short())
	}
	for _, bad := range []string{h.Short(), strings.ToUpper(h.String()), h.String() + "00"} {
		wantError(t, again.UnmarshalText([]byte(bad)), "64 lowercase")
	}
}
