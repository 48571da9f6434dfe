package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/tracemix/tmix/"

// mayImport lists, for each top folder, the others that it may use besides internal.
var mayImport = map[string][]string{
	"crypto":    nil,
	"wire":      nil,
	"protocols": {"crypto", "wire"},
	"board":     {"wire"},
	"agent":     {"crypto", "wire", "protocols", "board"},
	"querier":   {"crypto", "wire", "protocols", "board", "agent"},
	"cmd":       {"crypto", "wire", "protocols", "board", "agent", "querier"},
	"scripts":   nil,
}

// A replay must reach the same verdicts anywhere, at any time.
var notInProtocols = []string{"os", "net", "time", "math/rand", "github.com/nats-io"}

func TestImportsRunOneWay(t *testing.T) {
	root, files := os.DirFS("../.."), 0
	err := fs.WalkDir(root, ".", func(path string, _ fs.DirEntry, err error) error {
		folder, _, _ := strings.Cut(path, "/")
		if err != nil || folder == "internal" || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+path, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		files++
		allowed, known := mayImport[folder]
		if !known {
			t.Errorf("%s is in no folder of the layout", path)
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			ours, isOurs := strings.CutPrefix(imported, module)
			target, _, _ := strings.Cut(ours, "/")
			upwards := isOurs && target != folder && target != "internal" && !slices.Contains(allowed, target)
			impure := folder == "protocols" && slices.ContainsFunc(notInProtocols, func(prefix string) bool {
				return strings.HasPrefix(imported+"/", prefix+"/")
			})
			if upwards || impure || crossesCommands(path, ours) || isOurs && crossesSeam(path, ours) {
				t.Errorf("%s must not import %s", path, imported)
			}
		}
		return nil
	})
	if err != nil || files == 0 {
		t.Fatalf("read %d files: %v", files, err)
	}
}
