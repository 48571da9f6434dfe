package layout

import "strings"

// notBelowSeam lists, for each part of protocols, what it must not import. The
// first line that fits a file decides.
var notBelowSeam = []struct {
	folder    string
	forbidden []string
}{
	{"protocols/internal/engine/", []string{"crypto", "protocols/internal/paper", "protocols/internal/threshold"}},
	{"protocols/internal/paper/", []string{"protocols/internal/threshold", "crypto/ristretto"}},
	{"protocols/internal/threshold/proof/", []string{"protocols", "wire"}},
	{"protocols/internal/threshold/", []string{"protocols/internal/paper", "crypto"}},
	{"protocols/", []string{"crypto"}},
}

// crossesSeam reports whether an import of ours ties the engine to a group, or
// one scheme to the other. Every part may hash, which is all that oracle does.
func crossesSeam(path, imported string) bool {
	for _, part := range notBelowSeam {
		if !strings.HasPrefix(path, part.folder) {
			continue
		}
		for _, prefix := range part.forbidden {
			if imported != "crypto/oracle" && strings.HasPrefix(imported+"/", prefix+"/") {
				return true
			}
		}
		return false
	}
	return false
}
