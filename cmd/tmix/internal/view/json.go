package view

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/tracemix/tmix/internal/render"
)

// WriteJSON writes one value on one line. It also escapes the controls that
// JSON allows in a string, and a terminal would obey.
func WriteJSON(w io.Writer, value any) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	var safe bytes.Buffer
	for _, r := range string(encoded) {
		if r > '~' && render.Safe(string(r)) != string(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	safe.WriteByte('\n')
	_, err = safe.WriteTo(w)
	return err
}
