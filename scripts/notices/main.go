// Command notices prints the licences and notices of all that is linked into a
// program for one platform: Go itself, and every module but the program's own.
//
//	go run ./scripts/notices linux/amd64 ./cmd/tmix
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: notices OS/ARCH PACKAGE")
	}
	components, err := linked(os.Args[1], os.Args[2])
	if err == nil {
		err = write(os.Stdout, components)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// A component is Go or a module.
type component struct {
	root string
	// folders holds those of its linked packages and all above them, since
	// code that a module borrowed has its licence beside it.
	folders map[string]bool
}

// linked returns the program's components, by name and version.
func linked(platform, program string) (map[string]component, error) {
	system, arch, _ := strings.Cut(platform, "/")
	goCommand := func(args ...string) ([]byte, error) {
		command := exec.Command("go", args...)
		command.Env, command.Stderr = append(os.Environ(), "GOOS="+system, "GOARCH="+arch, "CGO_ENABLED=0"), os.Stderr
		return command.Output()
	}
	version, err := goCommand("env", "GOVERSION")
	if err != nil {
		return nil, err
	}
	list, err := goCommand("list", "-deps", "-json=Dir,Root,Module", program)
	if err != nil {
		return nil, err
	}
	components := map[string]component{}
	for packages := json.NewDecoder(bytes.NewReader(list)); packages.More(); {
		var pkg struct {
			Dir, Root string
			Module    *struct {
				Path, Version string
				Main          bool
			}
		}
		if err := packages.Decode(&pkg); err != nil {
			return nil, err
		}
		name := "Go " + strings.TrimSpace(string(version))
		if pkg.Module != nil {
			if pkg.Module.Main {
				continue
			}
			name = pkg.Module.Path + " " + pkg.Module.Version
		}
		if _, seen := components[name]; !seen {
			components[name] = component{pkg.Root, map[string]bool{pkg.Root: true}}
		}
		for dir, folders := pkg.Dir, components[name].folders; !folders[dir]; dir = filepath.Dir(dir) {
			folders[dir] = true
		}
	}
	return components, nil
}

var noticeName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|copyright|notice|patents)`)

// notices returns the paths of a component's notices, from its root.
func (c component) notices() (paths []string, err error) {
	for _, dir := range slices.Sorted(maps.Keys(c.folders)) {
		entries, err := os.ReadDir(dir)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			if name := entry.Name(); noticeName.MatchString(name) && !entry.IsDir() && filepath.Ext(name) != ".go" {
				paths = append(paths, filepath.Join(".", strings.TrimPrefix(dir, c.root), name))
			}
		}
	}
	return paths, nil
}

func write(w io.Writer, components map[string]component) error {
	var text bytes.Buffer
	text.WriteString("This program contains the following software, under the terms given here.\n")
	for _, name := range slices.Sorted(maps.Keys(components)) {
		c := components[name]
		paths, err := c.notices()
		if err != nil {
			return err
		}
		if !slices.ContainsFunc(paths, func(path string) bool { return filepath.Dir(path) == "." }) {
			return fmt.Errorf("%s has no licence file in %s", name, c.root)
		}
		for _, path := range paths {
			notice, err := os.ReadFile(filepath.Join(c.root, path))
			if err != nil {
				return err
			}
			fmt.Fprintf(&text, "\n======== %s: %s\n\n%s\n", name, filepath.ToSlash(path), bytes.Trim(notice, "\r\n"))
		}
	}
	_, err := text.WriteTo(w)
	return err
}
