package render

import (
	"fmt"
	"unicode/utf8"
)

// jsonKeys encodes the header. A repeated name, as when a record has its own
// column "row", is numbered, or parsers would keep only one of the values.
func jsonKeys(header []string) []string {
	keys := make([]string, len(header))
	taken := make(map[string]bool, len(header))
	for i, name := range header {
		key := name
		for n := 2; taken[key]; n++ {
			key = fmt.Sprintf("%s #%d", name, n)
		}
		taken[key] = true
		keys[i] = string(appendString(nil, key))
	}
	return keys
}

func appendObject(b []byte, keys, cells []string) []byte {
	b = append(b, '{')
	for i, cell := range cells {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendString(append(append(b, keys[i]...), ':'), cell)
	}
	return append(b, '}')
}

// appendString appends a JSON string. Unlike encoding/json, it also escapes
// DEL, the C1 controls and the bidirectional overrides.
func appendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r == '\n':
			b = append(b, `\n`...)
		case isControl(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}
