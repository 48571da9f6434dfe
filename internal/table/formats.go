package table

import (
	"encoding/json"
	"regexp"
	"strings"
)

// formatHead is how much of a file shows its format.
const formatHead = 1 << 16

var (
	htmlStart = regexp.MustCompile(`(?i)^(<\?xml[^>]*>\s*)?<(!doctype html|html|table|body|meta)[\s>]`)
	xmlStart  = regexp.MustCompile(`(?s)^<(\?xml|!--|!DOCTYPE|[\pL_][^<>,;]*(/>|>.*(</|/>))|[\w:.-]+\s+[\w:.-]+\s*=\s*["'])`)
	// The start is enough, so that a file which breaks off is known too.
	jsonStart = regexp.MustCompile(`^((\[\s*)*\{\s*"[^"\n]*"\s*:|\[\s*\[\s*["\d]|\[[ \t]*\n)`)
	// BLT has the numbers of candidates and seats, perhaps who withdrew, and
	// then ballots: a weight, the choices, and a 0.
	bltStart   = regexp.MustCompile(`^\d+[ \t]+\d+\s*\n\s*(-\d+\s+)*(\([^)\n]*\)\s*)?[\d./]+([ \t]+[\d=-]+)*[ \t]+0[ \t]*(\n|$)`)
	bltComment = regexp.MustCompile(`#.*`)
)

// otherFormat names the format of a text that is no table, if it is a known one.
func otherFormat(text string) string {
	head := strings.TrimSpace(toLF.Replace(text[:min(len(text), formatHead)]))
	first, rest, _ := strings.Cut(head, "\n")
	switch whole := isJSONGroup(first); {
	case htmlStart.MatchString(head):
		return "HTML"
	case strings.HasPrefix(head, `{\rtf`):
		return "RTF"
	case xmlStart.MatchString(head):
		return "XML"
	case whole && rest != "" && strings.TrimSpace(rest)[0] == first[0]:
		return "JSON lines"
	case whole && rest == "", jsonStart.MatchString(head), isJSONGroup(head):
		return "JSON"
	case strings.HasPrefix(head, "# FILE NAME:") && strings.Contains(head, "# NUMBER VOTERS:"):
		return "PrefLib"
	case bltStart.MatchString(strings.TrimSpace(bltComment.ReplaceAllString(head, ""))):
		return "BLT"
	}
	return ""
}

func isJSONGroup(text string) bool {
	return strings.IndexAny(text, "[{") == 0 && json.Valid([]byte(text))
}

func isPDF(data []byte) bool {
	return strings.HasPrefix(strings.TrimLeft(string(data[:min(len(data), 1024)]), bom+" \t\r\n"), "%PDF-")
}

// checkFormat refuses at once, since other refusals would only mislead.
func (g *grid) checkFormat(format string) error {
	if format != "" {
		g.doubtf("export the ballots as CSV or xlsx", "line 1: the file seems to be %s, which is not read", format)
	}
	return g.settle()
}
