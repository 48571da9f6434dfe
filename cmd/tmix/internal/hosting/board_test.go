package hosting

import (
	"testing"
)

func TestByteSize(t *testing.T) {
	for value, want := range map[string]byteSize{"4096": 4096, "7B": 7, "500mb": 500e6, "2GiB": 2 << 30, "1 T": 1e12, "-1": 0, "1.5G": 0, "9999999TiB": 0} {
		var got byteSize
		if err := got.Set(value); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d, %v", value, got, err)
		}
	}
}
