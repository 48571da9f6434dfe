package doctest

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	codeSpan    = regexp.MustCompile("`[^`]*`")
	link        = regexp.MustCompile(`\]\(([^)\s]+)[^)]*\)|\b(?:src|href)="([^"]+)"|(?m)^\[[^\]]+\]: +(\S+)`)
	scheme      = regexp.MustCompile(`^[a-z]+:`)
	heading     = regexp.MustCompile(`^#+ +(.*)`)
	notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)
)

func TestLinksResolve(t *testing.T) {
	repository := os.DirFS(root)
	names := []string{"README.md"}
	err := fs.WalkDir(repository, "docs", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".md" {
			names = append(names, name)
		}
		return err
	})
	links := 0
	for _, name := range names {
		prose := codeSpan.ReplaceAllString(strings.Join(readPage(t, name).prose, "\n"), "")
		for _, match := range link.FindAllStringSubmatch(prose, -1) {
			if target := strings.Join(match[1:], ""); !scheme.MatchString(target) {
				links++
				if err := resolve(t, name, target); err != nil {
					t.Errorf("%s links to %s: %v", name, target, err)
				}
			}
		}
	}
	if err != nil || links == 0 {
		t.Fatalf("followed %d links: %v", links, err)
	}
}

func resolve(t *testing.T, from, target string) error {
	name, anchor, _ := strings.Cut(target, "#")
	if name == "" {
		name = path.Base(from)
	}
	name = path.Join(path.Dir(from), name)
	if _, err := fs.Stat(os.DirFS(root), name); err != nil {
		return err
	}
	if anchor != "" && path.Ext(name) == ".md" && !slices.Contains(readPage(t, name).anchors(), anchor) {
		return errors.New("no such heading")
	}
	return nil
}

// anchors names the page's headings as GitHub does.
func (p page) anchors() (anchors []string) {
	seen := map[string]int{}
	for _, line := range p.prose {
		if match := heading.FindStringSubmatch(line); match != nil {
			anchor := strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-")
			if seen[anchor]++; seen[anchor] > 1 {
				anchor = fmt.Sprintf("%s-%d", anchor, seen[anchor]-1)
			}
			anchors = append(anchors, anchor)
		}
	}
	return anchors
}
