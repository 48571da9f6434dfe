package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const bom = "\ufeff"

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	toLF    = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

// UTF-32 comes first, since its mark starts with that of UTF-16.
var byteOrderMarks = []struct {
	mark, name string
	encoding   encoding.Encoding
}{
	{"\xff\xfe\x00\x00", "UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "UTF-32", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "UTF-16", utf16LE},
	{"\xfe\xff", "UTF-16", utf16BE},
	{bom, "UTF-8", unicode.UTF8},
}

// decode turns a file into UTF-8, with a note if it had to guess. A byte-order
// mark outranks the named encoding, since one flag may serve several files.
func decode(data []byte, name string) (text, note string, err error) {
	var named encoding.Encoding
	if name != "" {
		if named, err = lookUpEncoding(name); err != nil {
			return "", "", err
		}
	}
	for _, m := range byteOrderMarks {
		if hasMagic(data, m.mark) {
			text, err = decodeAs(data, m.encoding, m.name)
			return text, "", err
		}
	}
	head := data[:min(len(data), 4096)]
	firstLine, _, _ := bytes.Cut(head, []byte("\n"))
	switch wide := sniffUTF16(head); {
	case wide != nil && (named == nil || strings.EqualFold(name, "utf-16")):
		text, err = decodeAs(data, wide, "UTF-16")
	case named != nil:
		text, err = decodeAs(data, named, name)
	case bytes.IndexByte(firstLine, 0) >= 0:
		err = errors.New("this is not a text file; if it is, name its encoding with --encoding")
	case utf8.Valid(data):
		text, err = decodeAs(data, unicode.UTF8, "UTF-8")
	default:
		return guessWindows1252(data)
	}
	return text, "", err
}

func lookUpEncoding(name string) (encoding.Encoding, error) {
	// The second test keeps out a pseudo-encoding that discards its input.
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("unknown --encoding %s; try utf-8, utf-16le, windows-1252 or shift_jis", quote(name))
}

// decodeAs refuses what the decoders would replace with U+FFFD.
func decodeAs(data []byte, e encoding.Encoding, name string) (string, error) {
	out := data
	if e != unicode.UTF8 || !utf8.Valid(data) {
		var err error
		if out, err = e.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("the file is not %s text: %w", name, err)
		}
		if at := bytes.Index(out, []byte("\ufffd")); at >= 0 {
			if back, err := e.NewEncoder().Bytes(out); err != nil || !bytes.Equal(back, data) {
				return "", fmt.Errorf("line %d is not %s text: the file is damaged, or needs another --encoding", lineAt(out, at), name)
			}
		}
	}
	// Old DOS programs end a file with Ctrl-Z.
	return strings.TrimSuffix(strings.TrimLeft(string(out), bom), "\x1a"), nil
}

// sniffUTF16 knows unmarked UTF-16 by the zero half of its ASCII characters.
func sniffUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch least := len(head) / 10; {
	case zeros[1] > least && zeros[1] > 8*zeros[0]:
		return utf16LE
	case zeros[0] > least && zeros[0] > 8*zeros[1]:
		return utf16BE
	}
	return nil
}

// guessWindows1252 reads text that is not UTF-8 as Western European, unless it
// is partly UTF-8, or has whole words outside ASCII as other scripts do.
func guessWindows1252(data []byte) (text, note string, err error) {
	first, run, partlyUTF8 := -1, 0, false
	for i := 0; i < len(data); {
		r, size := utf8.DecodeRune(data[i:])
		if r == utf8.RuneError && size == 1 && first < 0 {
			first = i
		}
		partlyUTF8 = partlyUTF8 || size > 1
		if run += size; r < utf8.RuneSelf {
			run = 0
		}
		if run >= 4 && first >= 0 && size == 1 {
			return "", "", fmt.Errorf("line %d is neither UTF-8 nor Western European text; name the encoding, such as --encoding windows-1251", lineAt(data, i))
		}
		i += size
	}
	line := lineAt(data, first)
	if partlyUTF8 {
		return "", "", fmt.Errorf("line %d is not UTF-8, though other parts are: the file is damaged, mixes encodings, or needs --encoding", line)
	}
	if text, err = decodeAs(data, charmap.Windows1252, "UTF-8 or Windows-1252"); err != nil {
		return "", "", err
	}
	return text, fmt.Sprintf("line %d is not UTF-8, so the file is read as Windows-1252 (byte %#x as %q); if that is wrong, give --encoding",
		line, data[first], charmap.Windows1252.DecodeByte(data[first])), nil
}

func lineAt(data []byte, offset int) int { return 1 + countLineEnds(string(data[:offset])) }

func countLineEnds(s string) int {
	return strings.Count(s, "\n") + strings.Count(s, "\r") - strings.Count(s, "\r\n")
}
