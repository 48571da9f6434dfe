package policy

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/BurntSushi/toml"
)

// largestLimit fits an int on every platform.
const largestLimit = math.MaxInt32

// A table is a TOML table, read strictly. Decoding into a struct would match
// keys in any case, and pass over a number that stands where a table should.
type table struct {
	path    toml.Key
	values  map[string]any
	problem *error // the first one in the whole file
}

func (t *table) keys() []string { return slices.Sorted(maps.Keys(t.values)) }

func (t *table) pathTo(key string) toml.Key { return append(slices.Clip(t.path), key) }

// fail records err, unless it is nil or not the first.
func (t *table) fail(key string, err error) {
	if err != nil && *t.problem == nil {
		*t.problem = fmt.Errorf("%s: %w", t.pathTo(key), err)
	}
}

func (t *table) want(key, what string) { t.fail(key, fmt.Errorf("must be %s", what)) }

func (t *table) allow(known ...string) {
	for _, key := range t.keys() {
		if !slices.Contains(known, key) {
			t.fail(key, fmt.Errorf("unknown key (%s)", choices("keys allowed here", known)))
		}
	}
}

// get returns the value of a key, which what describes, or else absent.
func get[T any](t *table, key, what string, absent T) T {
	found, ok := t.values[key]
	if !ok {
		return absent
	}
	value, ok := found.(T)
	if !ok {
		t.want(key, what)
	}
	return value
}

func (t *table) number(key string, least, most, absent int) int {
	what := fmt.Sprintf("a whole number from %d to %d", least, most)
	n := get(t, key, what, int64(absent))
	if _, ok := t.values[key]; ok && (n < int64(least) || n > int64(most)) {
		t.want(key, what)
	}
	return int(n)
}

func (t *table) table(key, what string) *table {
	return &table{path: t.pathTo(key), values: get[map[string]any](t, key, what, nil), problem: t.problem}
}
