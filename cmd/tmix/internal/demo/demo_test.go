package demo

import (
	"bytes"
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// watchTemp fails the test if it leaves a temporary file behind.
func watchTemp(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("TMPDIR", dir)
	t.Cleanup(func() {
		if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
			t.Errorf("left behind: %v, %v", left, err)
		}
	})
}

func TestTableOfEqualRecords(t *testing.T) {
	watchTemp(t)
	var story, archive bytes.Buffer
	terms := wire.Terms{Record: []string{"vote"}, RecordBytes: 10, MinRows: 2, MaxRows: 2}
	rows := []protocols.Row{{Record: []string{""}}, {Record: []string{""}}}
	m, err := Table(t.Context(), Options{Servers: 2, Story: &story, Archive: &archive}, terms, rows)
	if err != nil {
		t.Fatal(err)
	}
	var posted []string
	for _, query := range m.Report().Queries {
		posted = append(posted, query.Kind+" "+string(query.State))
	}
	if !slices.Equal(posted, []string{"out done", "in done"}) {
		t.Errorf("the board holds the queries %q", posted)
	}
	if !strings.Contains(story.String(), "equal records") {
		t.Errorf("the story claims more than the table can confirm:\n%s", &story)
	}
	if opened, err := board.OpenArchive(&archive); err != nil || opened.Manifest().ID() != m.Manifest().ID() {
		t.Errorf("the archive is not this mixnet's: %v", err)
	}
}

func TestInterruptionLeavesNothing(t *testing.T) {
	watchTemp(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	options := Options{Servers: 2, Story: new(bytes.Buffer), Progress: func(string, int, int) { interrupt() }}
	if _, err := Election(ctx, options); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
