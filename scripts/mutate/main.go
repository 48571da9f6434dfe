// Mutate shows that the tests have teeth: it turns each of the verifier's
// checks off in turn, and demands that a test fail. From the top of the checkout:
//
//	go run ./scripts/mutate [-v] [-in REGEXP] [-only REGEXP] [-by REGEXP]
//
// A check is a condition on which something is refused (each operand of an ||
// by itself), or an equation of a proof. An equation is removed from prover and
// verifier alike, and counts as needed only if some cheat is then accepted.
//
// The checkout is never edited. The tests are built once, over an overlay in
// which every check has a switch. Start with scope.go, which says what is
// mutated; sites.go finds it, and suite.go runs the tests.
package main

import (
	"errors"
	"flag"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
)

// A mutant is the code with one check turned off.
type mutant struct {
	*site
	equation string // its name, since one site may declare several
}

func (m mutant) String() string {
	if m.equation != "" {
		return fmt.Sprintf("%s: equation %q", m.where, m.equation)
	}
	return m.name
}

func main() {
	in := flag.String("in", "", "build and try only the files whose paths match this `regexp`")
	only := flag.String("only", "", "try only the mutants whose names match this `regexp`")
	by := flag.String("by", "", "run only the tests of the packages whose paths match this `regexp`")
	verbose := flag.Bool("v", false, "name the test that kills each mutant")
	flag.Parse()
	if err := run(*in, *only, *by, *verbose); err != nil {
		fmt.Fprintln(os.Stderr, "mutate:", err)
		os.Exit(1)
	}
}

func run(in, only, by string, verbose bool) error {
	files, err := regexp.Compile(in)
	if err != nil {
		return err
	}
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	packages, err := regexp.Compile(by)
	if err != nil {
		return err
	}
	if _, err := os.Stat("go.mod"); err != nil {
		return errors.New("run it from the top of the checkout")
	}
	sites, instrumented, err := instrument()
	if err != nil {
		return err
	}
	sites = slices.DeleteFunc(sites, func(s *site) bool { return !files.MatchString(s.position.Filename) })
	maps.DeleteFunc(instrumented, func(path string, _ []byte) bool { return !files.MatchString(path) })
	dir, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	s, err := newSuite(dir, instrumented, packages)
	if err != nil {
		return err
	}

	var conditions, equations tally
	for _, m := range slices.DeleteFunc(s.mutants(sites), func(m mutant) bool { return !wanted.MatchString(m.String()) }) {
		killer, err := s.kill(m)
		if err != nil {
			return err
		}
		counts := &conditions
		if m.kind == equation {
			counts = &equations
		}
		counts.note(m, killer, verbose)
	}
	fmt.Printf("conditions: %v\nequations:  %v\n", conditions, equations)
	if conditions.survived+equations.survived > 0 {
		return errors.New("each survivor needs a test, or an entry among the equivalents in scope.go")
	}
	return nil
}

type tally struct{ killed, equivalent, survived int }

func (t *tally) note(m mutant, killer string, verbose bool) {
	switch reason, known := equivalents[m.String()]; {
	case killer != "":
		t.killed++
		if verbose || known {
			fmt.Printf("killed      %v\n            by %s\n", m, killer)
		}
	case known:
		t.equivalent++
		fmt.Printf("equivalent  %v\n            %s\n", m, reason)
	default:
		t.survived++
		fmt.Printf("SURVIVED    %v\n            at %s\n", m, m.position)
	}
}

func (t tally) String() string {
	return fmt.Sprintf("%d turned off, %d killed, %d equivalent, %d survived", t.killed+t.equivalent+t.survived, t.killed, t.equivalent, t.survived)
}
