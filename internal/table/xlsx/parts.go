package xlsx

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// walk calls visit for each element of a part that visit has not itself read.
// XML that breaks off is an error. A part that is absent has no elements.
func (b *Book) walk(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	for d := xml.NewDecoder(bytes.NewReader(b.parts[part])); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if start, ok := token.(xml.StartElement); ok {
			err = visit(d, start)
		}
		if err != nil {
			return err
		}
	}
}

// children calls visit for each child of the element just begun. visit reads the child to its end.
func children(d *xml.Decoder, visit func(xml.StartElement) error) error {
	for {
		token, err := d.Token()
		switch t := token.(type) {
		case xml.StartElement:
			err = visit(t)
		case xml.EndElement:
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func isTrue(value string) bool { return value == "1" || value == "true" }

// readText reads the element just begun to its end.
func readText(d *xml.Decoder) (text string, _ error) {
	for {
		token, err := d.Token()
		switch t := token.(type) {
		case xml.CharData:
			text += string(t)
		case xml.StartElement:
			err = d.Skip()
		case xml.EndElement:
			return text, nil
		}
		if err != nil {
			return "", err
		}
	}
}

// readRichText joins the runs of a string, and leaves out its phonetic guide.
func readRichText(d *xml.Decoder) (string, error) {
	var text strings.Builder
	var visit func(xml.StartElement) error
	visit = func(e xml.StartElement) error {
		switch e.Name.Local {
		case "t":
			run, err := readText(d)
			text.WriteString(run)
			return err
		case "r":
			return children(d, visit)
		}
		return d.Skip()
	}
	err := children(d, visit)
	return unescape(text.String()), err
}

var escapes = regexp.MustCompile(`(_x[[:xdigit:]]{4}_)+`)

// unescape reads _x000D_, which is how a workbook holds what XML cannot.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[len("_x0000_"):] {
			unit, _ := strconv.ParseUint(run[2:6], 16, 16)
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}

// A link leads from one part to another. Target is a key of Book.parts.
type link struct{ ID, Type, Target string }

type links []link

func (b *Book) links(part string) (found links, _ error) {
	dir, name := path.Split(part)
	err := b.walk(dir+"_rels/"+name+".rels", func(_ *xml.Decoder, e xml.StartElement) error {
		target := strings.ToLower(strings.ReplaceAll(attribute(e, "Target"), `\`, "/"))
		if !path.IsAbs(target) {
			target = "/" + dir + target
		}
		found = append(found, link{attribute(e, "Id"), attribute(e, "Type"), path.Clean(target)[1:]})
		return nil
	})
	return found, err
}

func (all links) withID(id string) link {
	for _, l := range all {
		if l.ID == id {
			return l
		}
	}
	return link{}
}

func (all links) ofType(kind string) (target string) {
	for _, l := range all {
		if strings.HasSuffix(l.Type, "/"+kind) {
			return l.Target
		}
	}
	return ""
}
