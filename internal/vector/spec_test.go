package vector_test

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/internal/testkit"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// specStates checks that a page of the specification gives a value, which may run over several lines.
func specStates(t *testing.T, page, value string) {
	t.Helper()
	text := testkit.Must(os.ReadFile("../../docs/spec/" + page))
	if !strings.Contains(strings.Join(strings.Fields(string(text)), ""), value) {
		t.Errorf("%s does not give %s", page, value)
	}
}

func TestSpecGivesTheDefaultModulus(t *testing.T) {
	n := residue.DefaultModulus().Bytes()
	specStates(t, "paper-scheme.md", fmt.Sprintf("```%x```", n))
	specStates(t, "paper-scheme.md", fmt.Sprintf("%x", sha256.Sum256(n)))
}

func TestSpecGivesAManifestThatPartiesAccept(t *testing.T) {
	manifest := testkit.Must(wire.ParseManifest(testkit.Must(os.ReadFile("testdata/example.tmix"))))
	specStates(t, "vectors.md", manifest.ID().String())
	if _, err := protocols.NewMachine(manifest, protocols.Options{}); err != nil {
		t.Error(err)
	}
}
