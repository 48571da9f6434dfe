package main

import (
	"cmp"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	module        = "github.com/tracemix/tmix"
	switchPackage = "internal/mutant"
)

//go:embed switches.go.txt
var switches []byte

// A suite is the test binaries, and what each test does when nothing is off.
type suite struct {
	dir   string
	tests []test // cheapest first
}

type test struct {
	pkg, name string
	cost      time.Duration
	// met holds the checks that refused something, and the equations declared.
	// Turning any other off cannot change the test's run.
	met map[string]bool
}

func newSuite(dir string, instrumented map[string][]byte, by *regexp.Regexp) (*suite, error) {
	s := &suite{dir: dir}
	overlay, err := s.writeOverlay(instrumented)
	if err != nil {
		return nil, err
	}
	packages := map[string]bool{}
	for path := range instrumented {
		pkg := filepath.ToSlash(filepath.Dir(path))
		for _, tested := range append([]string{pkg}, alsoTestedIn[pkg]...) {
			if by.MatchString(tested) {
				packages[tested] = true
			}
		}
	}
	for _, pkg := range slices.Sorted(maps.Keys(packages)) {
		fmt.Fprintln(os.Stderr, "building and tracing", pkg)
		if output, err := exec.Command("go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", s.binary(pkg), "./"+pkg).CombinedOutput(); err != nil {
			return nil, fmt.Errorf("building %s: %w\n%s", pkg, err, output)
		}
		names, err := exec.Command(s.binary(pkg), "-test.list", "^(Test|Fuzz)").Output()
		if err != nil {
			return nil, fmt.Errorf("listing the tests of %s: %w", pkg, err)
		}
		for name := range strings.FieldsSeq(string(names)) {
			if err := s.trace(pkg, name); err != nil {
				return nil, err
			}
		}
	}
	slices.SortStableFunc(s.tests, func(a, b test) int { return cmp.Compare(a.cost, b.cost) })
	return s, nil
}

func (s *suite) writeOverlay(instrumented map[string][]byte) (path string, err error) {
	files := maps.Clone(instrumented)
	files[switchPackage+"/mutant.go"] = switches
	replace := map[string]string{}
	for path, text := range files {
		replace[path] = filepath.Join(s.dir, fmt.Sprintf("%d.go", len(replace)))
		if err := os.WriteFile(replace[path], text, 0o600); err != nil {
			return "", err
		}
	}
	encoded, err := json.Marshal(map[string]any{"Replace": replace})
	if err != nil {
		return "", err
	}
	path = filepath.Join(s.dir, "overlay.json")
	return path, os.WriteFile(path, encoded, 0o600)
}

func (s *suite) binary(pkg string) string { return filepath.Join(s.dir, filepath.Base(pkg)+".exe") }

func (s *suite) command(pkg, pattern, variable string, flags ...string) *exec.Cmd {
	command := exec.Command(s.binary(pkg), append([]string{"-test.timeout=2m", "-test.run=" + pattern}, flags...)...)
	// A property test that fails would otherwise leave a file in the checkout.
	command.Dir, command.Env = pkg, append(os.Environ(), variable, "RAPID_NOFAILFILE=true")
	return command
}

func (s *suite) trace(pkg, name string) error {
	path := filepath.Join(s.dir, "trace")
	if err := os.WriteFile(path, nil, 0o600); err != nil {
		return err
	}
	command := s.command(pkg, "^"+name+"$", "MUTANT_TRACE="+path)
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s fails with every check on: %w\n%s", name, err, output)
	}
	lines, err := os.ReadFile(path)
	t := test{pkg, name, command.ProcessState.UserTime(), map[string]bool{}}
	for line := range strings.Lines(string(lines)) {
		t.met[strings.TrimSuffix(line, "\n")] = true
	}
	s.tests = append(s.tests, t)
	return err
}

// mutants returns one for each condition, and one for each name under which
// the catalogue's mixnets declare an equation.
func (s *suite) mutants(sites []*site) []mutant {
	declared := map[string]bool{}
	for _, t := range s.tests {
		if catalogue.MatchString(t.name) {
			maps.Copy(declared, t.met)
		}
	}
	keys := slices.Sorted(maps.Keys(declared))
	var all []mutant
	for _, site := range sites {
		before := len(all)
		for _, key := range keys {
			if name, ok := strings.CutPrefix(key, strconv.Itoa(site.id)+" "); ok {
				all = append(all, mutant{site, name})
			}
		}
		if len(all) == before {
			all = append(all, mutant{site: site})
		}
	}
	return all
}

var failedTest = regexp.MustCompile(`(?m)FAIL: \S+|^panic: .*`)

// kill returns what fails with the check off, or nothing if the mutant survives.
func (s *suite) kill(m mutant) (killer string, err error) {
	key := strings.TrimSpace(fmt.Sprint(m.id, " ", m.equation))
	var commands []*exec.Cmd
	if m.kind == equation {
		for pkg, pattern := range cheatsOf(m.equation) {
			if slices.ContainsFunc(s.tests, func(t test) bool { return t.pkg == pkg && t.met[key] }) {
				commands = append(commands, s.command(pkg, pattern, "MUTANT="+key))
			}
		}
	} else {
		for _, t := range s.tests {
			if t.met[key] {
				commands = append(commands, s.command(t.pkg, "^"+t.name+"$", "MUTANT="+key, "-test.failfast"))
			}
		}
	}
	for _, command := range commands {
		output, err := command.CombinedOutput()
		if err == nil {
			continue
		}
		if exit := new(exec.ExitError); !errors.As(err, &exit) {
			return "", err
		}
		if m.kind == equation {
			place := accepted.FindIndex(output)
			if place == nil {
				continue // another check stood in for the equation
			}
			output = output[:place[0]]
		}
		if failures := failedTest.FindAll(output, -1); len(failures) > 0 {
			return command.Dir + ": " + string(failures[len(failures)-1]), nil
		}
	}
	return "", nil
}
