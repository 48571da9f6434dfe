package xlsx

import (
	"encoding/xml"
	"math"
	"strconv"
	"strings"
	"time"
)

// A cell is a c element, as it is stored.
type cell struct {
	kind, value, formula string
	style                int
	hasFormula, hasValue bool
	rich                 bool // its true value is elsewhere in the file, as a picture's is
}

func readCell(d *xml.Decoder, e xml.StartElement) (cell, error) {
	c := cell{kind: attribute(e, "t"), rich: attribute(e, "vm") != ""}
	if style := attribute(e, "s"); style != "" {
		c.style, _ = strconv.Atoi(style)
	}
	err := children(d, func(e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "v":
			if c.hasValue {
				return d.Skip()
			}
			c.value, err = readText(d)
			c.hasValue = c.value != "" || c.kind == "str" // a formula may give ""
		case "is":
			c.value, err = readRichText(d)
			c.hasValue = true
		case "f":
			c.formula, err = readText(d)
			c.hasFormula = true
		default:
			err = d.Skip()
		}
		return err
	})
	return c, err
}

// show returns a cell's text, and records in s what is odd about it.
func (b *Book) show(c cell, at Ref, s *Sheet) string {
	switch {
	case c.rich && c.kind == "e", strings.Contains(c.formula, "DISPIMG("):
		s.Pictures.add(at, "")
		return Picture
	case c.hasFormula && !c.hasValue:
		s.Unsaved.add(at, "")
		return ""
	case c.value == "":
		return ""
	}
	f := b.formats.of(c.style)
	stored, isNumber := c.value, false
	switch c.kind {
	case "e":
		s.Errors.add(at, c.value)
		return c.value
	case "b":
		if isTrue(c.value) {
			return "TRUE"
		}
		return "FALSE"
	case "s":
		i, err := strconv.Atoi(strings.TrimSpace(c.value))
		if err != nil || i < 0 || i >= len(b.strings) {
			s.Missing.add(at, "")
			return ""
		}
		stored = b.strings[i]
	case "str":
		stored = unescape(stored)
	case "inlineStr":
	case "d":
		if t, err := time.Parse(time.RFC3339, c.value); err == nil && f.isDate() {
			stored, isNumber = plainNumber(strconv.FormatFloat(b.formats.serial(t), 'f', -1, 64))
		}
	default:
		stored, isNumber = plainNumber(stored)
	}
	shown, ok := b.formats.apply(f, stored, isNumber)
	if !ok {
		s.Unshown.add(at, f.code)
		return stored
	}
	return shown
}

// plainNumber writes a stored number with no exponent. A whole number keeps
// every digit, since it may be an id. A fraction keeps the 15 that spreadsheets show.
func plainNumber(stored string) (_ string, ok bool) {
	if stored[0] != '0' && !strings.ContainsFunc(stored, func(r rune) bool { return r < '0' || r > '9' }) {
		return stored, true
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(stored), 64)
	if err != nil || math.IsInf(x, 0) || math.IsNaN(x) {
		return stored, false
	}
	if x == 0 {
		return "0", true
	}
	if x != math.Trunc(x) {
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 15, 64), 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64), true
}
