package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

type kind int

const (
	refusal    kind = iota // a condition that is forced to false
	acceptance             // one that is forced to true
	equation               // a declaration that is skipped
)

// A site is one check in the source.
type site struct {
	id       int
	kind     kind
	where    string // package.Receiver.Function
	name     string // that and the check's text, which outlasts line numbers
	position token.Position
}

// A finder puts switches into source files. It keeps each line where it was.
type finder struct {
	files *token.FileSet
	sites []*site
	seen  map[string]int // how many sites have each name

	source     []byte // of the file in hand
	insertions []insertion
	marked     map[ast.Node]bool
	where      string
}

type insertion struct {
	offset int
	text   string
}

// instrument returns all sites, and the new text of each file that has one.
func instrument() ([]*site, map[string][]byte, error) {
	f := &finder{files: token.NewFileSet(), seen: map[string]int{}, marked: map[ast.Node]bool{}}
	instrumented := map[string][]byte{}
	for _, pattern := range sources {
		paths, _ := filepath.Glob(pattern)
		if len(paths) == 0 {
			return nil, nil, fmt.Errorf("no file matches %s", pattern)
		}
		for _, path := range paths {
			if strings.HasSuffix(path, "_test.go") || ownData.MatchString(path) {
				continue
			}
			text, err := f.file(path)
			if err != nil {
				return nil, nil, err
			}
			instrumented[path] = text
		}
	}
	for where, expressions := range irregular {
		for expression := range expressions {
			if f.seen[where+": "+expression] == 0 {
				return nil, nil, fmt.Errorf("%s no longer has the check %s", where, expression)
			}
		}
	}
	return f.sites, instrumented, nil
}

func (f *finder) file(path string) (text []byte, err error) {
	if f.source, err = os.ReadFile(path); err != nil {
		return nil, err
	}
	file, err := parser.ParseFile(f.files, path, f.source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	f.insertions = nil
	for _, declaration := range file.Decls {
		if function, ok := declaration.(*ast.FuncDecl); ok {
			f.function(file.Name.Name, function)
		}
	}
	if len(f.insertions) > 0 {
		f.insert(file.Name.End(), fmt.Sprintf("; import %q", module+"/"+switchPackage))
	}
	slices.SortStableFunc(f.insertions, func(a, b insertion) int { return cmp.Compare(a.offset, b.offset) })
	done := 0
	for _, in := range f.insertions {
		text, done = append(append(text, f.source[done:in.offset]...), in.text...), in.offset
	}
	return append(text, f.source[done:]...), nil
}

func (f *finder) function(pkg string, function *ast.FuncDecl) {
	name := function.Name.Name
	if function.Recv != nil {
		name = strings.TrimPrefix(f.text(function.Recv.List[0].Type), "*") + "." + name
	}
	if notVerifying.MatchString(name) {
		return
	}
	f.where = pkg + "." + name
	if slices.Contains(batchResults, f.where) {
		last := function.Body.List[len(function.Body.List)-1]
		f.condition(last.(*ast.ReturnStmt).Results[0], acceptance)
	}
	ast.Inspect(function.Body, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.IfStmt:
			f.branch(node.Cond, node.Body.List)
			f.irregular(node.Cond)
		case *ast.SwitchStmt:
			for _, clause := range node.Body.List {
				if clause := clause.(*ast.CaseClause); node.Tag == nil && clause.List != nil {
					f.branch(clause.List[0], clause.Body)
				}
			}
		case *ast.BinaryExpr:
			f.irregular(node.X)
			f.irregular(node.Y)
		case *ast.ExprStmt:
			if call, ok := node.X.(*ast.CallExpr); ok {
				f.call(call)
			}
		case *ast.ReturnStmt:
			for _, result := range node.Results {
				f.irregular(result)
			}
		}
		return true
	})
}

func (f *finder) branch(condition ast.Expr, body []ast.Stmt) {
	if slices.ContainsFunc(body, func(s ast.Stmt) bool { return refusing.MatchString(f.text(s)) }) {
		for _, operand := range operands(condition, token.LOR) {
			f.condition(operand, refusal)
		}
	}
}

func (f *finder) call(call *ast.CallExpr) {
	switch callee := f.text(call.Fun); {
	case declaring.MatchString(callee):
		s := f.add(call.Args[0], equation)
		f.insert(call.Pos(), fmt.Sprintf("if mutant.Declares(%d, %s) { ", s.id, f.text(call.Args[0])))
		f.insert(call.End(), " }")
	case callee == "r.require":
		for _, operand := range operands(call.Args[0], token.LAND) {
			f.condition(operand, acceptance)
		}
	}
}

func (f *finder) irregular(e ast.Expr) {
	if forced, listed := irregular[f.where][f.text(e)]; listed && forced {
		f.condition(e, acceptance)
	} else if listed {
		f.condition(e, refusal)
	}
}

// operands splits a chain of one operator, also where it stands in parentheses
// within a chain of the other: a && (b || c) has the ||-operands b and c.
func operands(e ast.Expr, operator token.Token) []ast.Expr {
	binary, ok := ast.Unparen(e).(*ast.BinaryExpr)
	if !ok {
		return []ast.Expr{e}
	}
	left, right := operands(binary.X, operator), operands(binary.Y, operator)
	switch {
	case binary.Op == operator:
		return append(left, right...)
	case binary.Op == token.LAND && len(right) > 1:
		return right
	default:
		return []ast.Expr{e}
	}
}

func (f *finder) condition(e ast.Expr, k kind) {
	if !f.marked[e] {
		f.marked[e] = true
		f.insert(e.Pos(), fmt.Sprintf("mutant.Force(%d, %t, ", f.add(e, k).id, k == acceptance))
		f.insert(e.End(), ")")
	}
}

func (f *finder) add(node ast.Node, k kind) *site {
	name := f.where + ": " + strings.Join(strings.Fields(f.text(node)), " ")
	if f.seen[name]++; f.seen[name] > 1 {
		name += fmt.Sprintf(" (%d)", f.seen[name])
	}
	s := &site{id: len(f.sites), kind: k, where: f.where, name: name, position: f.files.Position(node.Pos())}
	f.sites = append(f.sites, s)
	return s
}

func (f *finder) insert(at token.Pos, text string) {
	f.insertions = append(f.insertions, insertion{f.files.Position(at).Offset, text})
}

func (f *finder) text(node ast.Node) string {
	return string(f.source[f.files.Position(node.Pos()).Offset:f.files.Position(node.End()).Offset])
}
