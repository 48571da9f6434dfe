package main

import (
	"fmt"
	"go/types"
	"strings"
)

// A listing is Go statements that hold only while the listed names stay compatible.
type listing struct {
	uses    strings.Builder // need only compile
	values  strings.Builder // are run
	imports map[string]bool
}

func (l *listing) use(format string, args ...any) { fmt.Fprintf(&l.uses, format+"\n", args...) }

func (l *listing) spell(t types.Type) string {
	if s, ok := t.(*types.Signature); ok {
		t = types.NewSignatureType(nil, nil, nil, unnamed(s.Params()), unnamed(s.Results()), s.Variadic())
	}
	return types.TypeString(t, func(pkg *types.Package) string {
		l.imports[pkg.Path()] = true
		return pkg.Name()
	})
}

func unnamed(parameters *types.Tuple) *types.Tuple {
	var bare []*types.Var
	for parameter := range parameters.Variables() {
		bare = append(bare, types.NewParam(0, nil, "", parameter.Type()))
	}
	return types.NewTuple(bare...)
}

func (l *listing) addPackage(pkg *types.Package) {
	l.imports[pkg.Path()] = true
	l.use("\nfunc _() {")
	for _, short := range pkg.Scope().Names() {
		object, name := pkg.Scope().Lookup(short), pkg.Name()+"."+short
		if !object.Exported() {
			continue
		}
		switch object := object.(type) {
		case *types.Const:
			l.addConstant(name, object)
		case *types.Var:
			l.use("is[*%s](&%s)", l.spell(object.Type()), name)
		case *types.Func:
			l.use("is[%s](%s)", l.spell(object.Type()), name)
		case *types.TypeName:
			l.addType(name, object)
		}
	}
	l.use("}")
}

func (l *listing) addConstant(name string, c *types.Const) {
	kind := l.spell(types.Default(c.Type()))
	if basic, ok := c.Type().(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
		l.use("{ type own %s; const _ own = %s }", kind, name) // only an untyped constant fits a new type
	} else {
		l.use("const _ %s = %s", kind, name)
	}
	fmt.Fprintf(&l.values, "same[%s](t, %s, %s)\n", kind, name, c.Val().ExactString())
}

func (l *listing) addType(name string, object *types.TypeName) {
	t := object.Type()
	if object.IsAlias() {
		l.use("is[*%s](new(%s))", l.spell(types.Unalias(t)), name)
		return
	}
	if types.Comparable(t) {
		l.use("is[map[%s]bool](nil)", name)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		l.use("is[*%s](nil)", name)
		l.addFields(name, underlying)
	case *types.Interface:
		// If programs can implement it, it may gain no method.
		if implementable(underlying) {
			l.use("is[%s](%s(nil))", name, l.spell(underlying))
		}
	default:
		l.use("_ = (*%s)(new(%s))", l.spell(underlying), name)
	}
	onValue := types.NewMethodSet(t)
	for method := range onValue.Methods() {
		if method.Obj().Exported() {
			l.use("is[%s](zero[%s]().%s)", l.spell(method.Type()), name, method.Obj().Name())
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() && onValue.Lookup(nil, method.Obj().Name()) == nil {
			l.use("is[%s](new(%s).%s)", l.spell(method.Type()), name, method.Obj().Name())
		}
	}
}

// addFields uses each field in a literal too, which a field that moves into an embedded struct would break.
func (l *listing) addFields(name string, s *types.Struct) {
	for i := range s.NumFields() {
		if field := s.Field(i); field.Exported() {
			l.use("is[*%s](&(&%s{%s: zero[%[1]s]()}).%[3]s)", l.spell(field.Type()), name, field.Name())
			if s.Tag(i) != "" {
				fmt.Fprintf(&l.values, "same(t, tag[%s](%q), %#q)\n", name, field.Name(), s.Tag(i))
			}
		}
	}
	l.addPromotedFields(name, s)
}

func (l *listing) addPromotedFields(name string, s *types.Struct) {
	for outer := range s.Fields() {
		t := outer.Type()
		if pointer, ok := t.(*types.Pointer); ok {
			t = pointer.Elem()
		}
		if inner, ok := t.Underlying().(*types.Struct); ok && outer.Embedded() {
			for field := range inner.Fields() {
				if field.Exported() {
					l.use("_ = new(%s).%s", name, field.Name())
				}
			}
			l.addPromotedFields(name, inner)
		}
	}
}

func implementable(i *types.Interface) bool {
	for method := range i.Methods() {
		if !method.Exported() {
			return false
		}
	}
	return true
}
