package main

import (
	"io"
	"strings"
	"testing"

	"github.com/tracemix/tmix/internal/testkit"
)

func TestNoticesCoverWhatIsLinked(t *testing.T) {
	components := testkit.Must(linked("linux/amd64", "../../cmd/tmix"))
	// Some packagers of Go move its licence, which should fail make dist and not the tests.
	for name, c := range components {
		if strings.HasPrefix(name, "Go ") {
			if paths, _ := c.notices(); len(paths) == 0 || paths[0] != "LICENSE" {
				t.Skipf("%s has no LICENSE", c.root)
			}
		}
	}
	var text strings.Builder
	if err := write(&text, components); err != nil {
		t.Fatal(err)
	}
	for part, want := range map[string]bool{
		"= Go go1.":                           true,
		"= github.com/nats-io/nats-server/v2": true,
		": s2/LICENSE\n":                      true, // inside a module
		"Apache License":                      true,
		"= github.com/rogpeppe/go-internal":   false, // only tests use it
		"= github.com/tracemix/tmix":          false,
	} {
		if strings.Contains(text.String(), part) != want {
			t.Errorf("the notices have %q: %t, want %t", part, !want, want)
		}
	}
}

func TestAModuleWithoutALicenceStopsTheRelease(t *testing.T) {
	dir := t.TempDir()
	err := write(io.Discard, map[string]component{"bare v1.0.0": {dir, map[string]bool{dir: true}}})
	testkit.Refused(t, "a bare module", err, "bare v1.0.0 has no licence file")
}
