package paper

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// FuzzDueSlots signs any body into a slot that is due. The body is the honest
// one with a run of bytes replaced, which stays valid from one scene to the next.
func FuzzDueSlots(f *testing.F) {
	posts := everyPost()
	posts["rows"] = mixed.before(stepRows, "south")
	names := slices.Sorted(maps.Keys(posts))
	for i := range names {
		f.Add(uint8(i), uint16(0), uint16(1<<16-1), []byte{})
		f.Add(uint8(i), uint16(0), uint16(1<<16-1), wire.EncodeFields(make([][]byte, 3)))
		f.Add(uint8(i), uint16(40), uint16(3), []byte{0xff, 0, 0x40})
	}
	f.Fuzz(func(t *testing.T, which uint8, offset, cut uint16, inserted []byte) {
		c := posts[names[int(which)%len(names)]].enter(t)
		from := int(offset) % (len(c.next.Body) + 1)
		body := slices.Concat(c.next.Body[:from], inserted, c.next.Body[min(from+int(cut), len(c.next.Body)):])
		fault := c.post(wire.Draft{Slot: c.next.Slot, Basis: c.next.Basis, Body: body}).Fault

		// Any list is a submission, and there are two good decisions.
		mayPass := bytes.Equal(body, c.next.Body) || c.next.Slot.Step == stepRows || c.next.Slot.Step == stepApprove
		// Making no complaint is always allowed.
		mayPass = mayPass || c.next.Slot.Step == stepComplain && bytes.Equal(body, wire.EncodeFields([][]byte{nil}))
		if fault == nil && !mayPass || fault != nil && (fault.Author != c.next.Slot.Author || fault.OrBoard) {
			t.Fatalf("the body %x in %s gets the fault %v", body, c.next.Slot, fault)
		}
		c.machine.Report()
	})
}

func FuzzRecords(f *testing.F) {
	for _, seed := range []string{"", "\x00\x00\x00", "\x01a\x02bc\x00", "\x80\x00\x00", "\x01\xff\x00", "\x05ab", "\x00\x00\x01"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, padded []byte) {
		cells, ok := engine.DecodeRecord(padded, 2)
		if !ok {
			return
		}
		again := make([]byte, len(padded))
		if copy(again, engine.EncodeRecord(cells)); !bytes.Equal(again, padded) {
			t.Fatalf("%x is read as %q, whose encoding is %x", padded, cells, again)
		}
	})
}
