package engine

import (
	"slices"
	"testing"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/wire"
)

// Nobody can make two rows with one receipt today, so the test makes up their digests.
func TestARowWithAnothersReceiptIsStillADifferentRow(t *testing.T) {
	submitters := []wire.Identity{{Name: "north"}, {Name: "south"}}
	in := newIntake(&Machine{manifest: &wire.Manifest{Terms: wire.Terms{Submitters: submitters}}, Capacity: 2})
	for i, party := range submitters {
		in.add(&batch{origin: &origin{submitter: party.Name}, order: []int{0}, digests: []oracle.Transcript{{31: byte(i)}}}, []*SealedRow{{ID: "v0"}})
	}
	if first, second := in.rows[0].describe(), in.rows[1].describe(); first.Receipt != second.Receipt {
		t.Fatalf("the receipts are %s and %s", first.Receipt, second.Receipt)
	}
	want := "1 of south's rows lost their ids to different rows from north"
	if concerns := in.findConcerns(); !slices.Contains(concerns, want) {
		t.Errorf("the concerns are %q, want %q among them", concerns, want)
	}
}
