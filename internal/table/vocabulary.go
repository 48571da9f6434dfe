package table

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A vocabulary is the words of a header, so reduced that Ballot_ID is ballot id.
type vocabulary struct {
	words  map[string]bool
	least  int  // how many of them make a row a header
	forgot bool // some turned out to be values too
	buffer []byte

	neverFirst, neverLast [256]bool // in a word; they rule most cells out at once
}

func newVocabulary(header []Row) *vocabulary {
	v := &vocabulary{words: map[string]bool{}, least: min(2, reach(header))}
	for _, r := range header {
		for _, cell := range r.Cells {
			// Numbers and single letters are votes as often as names.
			if word := string(v.reduce(cell)); len(word) > 1 && strings.ContainsFunc(word, unicode.IsLetter) {
				v.words[word] = true
			}
		}
	}
	for _, c := range []byte("0123456789abcdefghijklmnopqrstuvwxyz") {
		v.neverFirst[c], v.neverLast[c] = true, true
	}
	for word := range v.words {
		v.neverFirst[word[0]], v.neverLast[word[len(word)-1]] = false, false
	}
	for c := 'a'; c <= 'z'; c++ {
		v.neverFirst[c-'a'+'A'], v.neverLast[c-'a'+'A'] = v.neverFirst[c], v.neverLast[c]
	}
	return v
}

// reduce keeps a cell's letters and digits, in lower case, until its next call.
func (v *vocabulary) reduce(cell string) []byte {
	v.buffer = v.buffer[:0]
	for _, r := range cell {
		switch {
		case 'a' <= r && r <= 'z', '0' <= r && r <= '9':
			v.buffer = append(v.buffer, byte(r))
		case 'A' <= r && r <= 'Z':
			v.buffer = append(v.buffer, byte(r)+'a'-'A')
		case r >= utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			v.buffer = utf8.AppendRune(v.buffer, unicode.ToLower(unicode.ToUpper(r)))
		}
	}
	return v.buffer
}

func (v *vocabulary) has(cell string) bool {
	return len(cell) > 1 && !v.neverFirst[cell[0]] && !v.neverLast[cell[len(cell)-1]] && v.words[string(v.reduce(cell))]
}

func (v *vocabulary) hasAny(r Row) bool { return slices.ContainsFunc(r.Cells, v.has) }

// fills reports whether the header's words make up half of the row or more.
func (v *vocabulary) fills(r Row) bool {
	// This runs on every row, so it gives up on one that starts with data.
	const mostMisses = 8
	hits, misses := 0, 0
	for _, cell := range r.Cells {
		if v.has(cell) {
			hits++
		} else if cell != "" {
			if misses++; 2*misses > len(r.Cells) || misses > hits+mostMisses {
				return false
			}
		}
	}
	return hits >= max(v.least, misses)
}

// forgetValues drops the words that ballots hold too, as where a mark is the
// candidate's name. like are the rows that resemble the header.
func (v *vocabulary) forgetValues(rows, like []Row) {
	known := len(v.words)
	uses := map[string]int{}
	for _, r := range rows {
		isLike := len(like) > 0 && like[0].Line == r.Line
		if isLike {
			like = like[1:]
		}
		seen := map[string]bool{}
		for _, cell := range r.Cells {
			if !v.has(cell) {
				continue
			}
			word := string(v.reduce(cell))
			if !seen[word] {
				seen[word] = true
				uses[word]++
			}
			// Headers cannot outnumber the ballots under them.
			if !isLike || uses[word] > 1 && 2*uses[word] > len(rows) {
				delete(v.words, word)
			}
		}
	}
	v.forgot = len(v.words) < known
}
