package layout

import (
	"errors"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/tracemix/tmix/"

func expand(patterns string) string { return strings.ReplaceAll(patterns, "@", underTmix) }

func matches(patterns, name string) bool {
	return slices.ContainsFunc(strings.Fields(expand(patterns)), func(pattern string) bool {
		folder, andBeneath := strings.CutSuffix(pattern, "/...")
		return name == folder || andBeneath && strings.HasPrefix(name, folder+"/")
	})
}

func ruleOf(pkg string) int {
	return slices.IndexFunc(rules, func(r rule) bool { return matches(r.packages, pkg) })
}

func allowed(pkg, imported string) bool {
	if ours, isOurs := strings.CutPrefix(imported, module); isOurs {
		i := ruleOf(pkg)
		return i >= 0 && matches(rules[i].mayImport, ours)
	}
	if imported == "github.com/spf13/cobra" {
		return matches(mayImportCobra, pkg)
	}
	return !matches("protocols/...", pkg) || !matches(notInProtocols, imported)
}

func TestImportsRunOneWay(t *testing.T) {
	used := make([]bool, len(rules))
	err := fs.WalkDir(os.DirFS("../.."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), "../../"+name, nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		pkg := path.Dir(name)
		if ruleOf(pkg) < 0 {
			return errors.New(pkg + " is in no rule of rules_test.go")
		}
		used[ruleOf(pkg)] = true
		for _, spec := range file.Imports {
			if imported, _ := strconv.Unquote(spec.Path.Value); !allowed(pkg, imported) {
				t.Errorf("%s must not import %s", name, imported)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if i := slices.Index(used, false); i >= 0 {
		t.Errorf("no package fits the rule for %s", rules[i].packages)
	}
}

// Whoever widens a rule must not open these doors.
func TestTheRulesKeepTheWalls(t *testing.T) {
	for _, pair := range []string{
		"@asking ~@setup", "@cli ~@serving", "@page ~@cli", "@view ~@page", "@site github.com/spf13/cobra",
		"agent ~querier", "agent ~internal/mixtest", "agent/internal/home ~board", "board ~protocols", "wire ~crypto/oracle",
		"protocols ~crypto/curve", "protocols/internal/engine ~crypto/curve", "protocols/internal/engine ~protocols/internal/paper",
		"protocols/internal/paper ~protocols/internal/threshold", "protocols/internal/paper ~crypto/ristretto",
		"protocols/internal/threshold ~protocols/internal/paper", "protocols/internal/threshold/proof ~wire",
		"protocols/internal/engine ~internal/alike", "protocols/policy ~internal/english", "protocols/policy time", "protocols math/rand/v2",
		"crypto/sigma ~wire", "internal/table ~protocols", "scripts/kit ~wire", "internal/unlisted ~wire",
	} {
		if pkg, imported, _ := strings.Cut(expand(strings.ReplaceAll(pair, "~", module)), " "); allowed(pkg, imported) {
			t.Errorf("%s may import %s", pkg, imported)
		}
	}
}
