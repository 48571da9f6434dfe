package engine_test

import (
	"bytes"
	"slices"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/protocols/internal/enginetest"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

const mixedRows = 48

var duringIntake = []flood{
	{"empty rows", submissions(engine.MaxSubmissionRows, func(int) []byte { return nil }), 12, 400, "malformed"},
	{"tiny distinct rows", submissions(engine.MaxSubmissionRows, tinyRow), 64, 600, "malformed"},
	{"tiny rows with distinct reasons", submissions(engine.MaxSubmissionRows, func(i int) []byte {
		return append([]byte{0x99}, engine.EncodeNumbers(2, 20000+i)...) // the head of too long an array
	}), 64, 600, "fields, but the limit"},
	{"long ids", submissions(2, func(i int) []byte {
		return wire.EncodeFields([][]byte{bytes.Repeat([]byte{'a' + byte(i)}, 128<<10), nil})
	}), 0.1, 8, "at most 1024 bytes"},
	{"rows of many fields", submissions(4, func(i int) []byte {
		return wire.EncodeFields(append([][]byte{{'a' + byte(i)}}, make([][]byte, 16383)...))
	}), 0.1, 200, "malformed"},
	{"a body of many fields", submissions(16384, func(int) []byte { return nil }), 0.1, 200, "a submission holds"},
	{"void withdrawals", posts(8, "north", engine.Intake, engine.StepWithdraw,
		append([][]byte{engine.EncodeNumbers(4, 0, 1), []byte("why")}, listOf(engine.MaxSubmissionRows, tinyRow)...)...), 64, 600, "malformed"},
	{"the submitter's faults", posts(500, "north", engine.Intake, engine.StepRows), 4, 32, "a submission holds"},
	{"the organiser's faults", posts(500, "organiser", engine.Intake, engine.StepClose), 4, 32, "takes no counter"},
	{"the server's faults", posts(500, "s1", engine.Mix, "shuffle"), 4, 32, "takes no counter"},
	{"headers alone", unfinished("north", engine.Intake, engine.StepRows, 1), 8, 32, "unfinished"},
	{"unfinished submissions", unfinished("north", engine.Intake, engine.StepRows, 2), 4, 8, "unfinished"},
	{"a server's headers, once junk has raised its limit", afterJunk(unfinished("s1", engine.Mix, "shuffle", 1)), 8, 32, "unfinished"},
	{"its unfinished posts", afterJunk(unfinished("s1", engine.Mix, "shuffle", 2)), 4, 8, "unfinished"},
}

var afterTheMix = []flood{
	{"late rows", submissions(engine.MaxSubmissionRows, tinyRow), 64, 600, "late"},
	{"malformed queries", posts(200, "court", engine.QueryPosts, engine.StepAsk), 12, 64, "malformed kind"},
	{"queries of many classes", posts(4, "court", engine.QueryPosts, engine.StepAsk,
		[]byte{byte(policy.TraceIn)}, []byte(engine.ByLabel), nil, make([]byte, 256<<10), wire.EncodeFields(nil)), 0.1, 32, "malformed query"},
	{"refused queries", queries("press", policy.TraceIn, false), 4, 200, string(engine.Refused)},
	{"label queries that wait", queries("court", policy.TraceIn, false), 8, 200, "waiting"},
	{"default queries that wait", queries("court", policy.TraceOut, true), 8, 200, "waiting"},
}

type flooder = func(*enginetest.World) [][]byte

func tinyRow(i int) []byte { return engine.EncodeNumbers(2, i) }

func listOf(n int, row func(int) []byte) (rows [][]byte) {
	for i := range n {
		rows = append(rows, row(i))
	}
	return rows
}

// posts makes n posts of the same fields, in slots with different counters.
func posts(n int, author, instance, step string, fields ...[]byte) flooder {
	return func(w *enginetest.World) (messages [][]byte) {
		draft := w.Party(author).Draft(instance, step, w.Running(), fields...)
		for i := range n {
			draft.Slot.Counter = uint64(1000 + i)
			messages = append(messages, w.Seal(draft)...)
		}
		return messages
	}
}

func submissions(rows int, row func(int) []byte) flooder {
	return func(w *enginetest.World) [][]byte {
		return posts(8, "south", engine.Intake, engine.StepRows, listOf(rows, row)...)(w)
	}
}

// unfinished sends only the first messages of large posts.
func unfinished(author, instance, step string, sent int) flooder {
	return func(w *enginetest.World) (messages [][]byte) {
		draft := w.Party(author).Draft(instance, step, w.Running(), make([]byte, 2*wire.MaxMessage))
		for i := range engine.MaxUnfinishedEach {
			draft.Slot.Counter = uint64(1000 + i)
			messages = append(messages, w.Seal(draft)[:sent]...)
		}
		return messages
	}
}

func afterJunk(then flooder) flooder {
	return func(w *enginetest.World) [][]byte {
		w.Submit("south", make([][]byte, 8*engine.MaxSubmissionRows)...)
		return then(w)
	}
}

// queries asks about every row, again and again, while the servers do no more than approve.
func queries(querier string, kind policy.Kind, byDefault bool) flooder {
	return func(w *enginetest.World) [][]byte {
		r := enginetest.Request(kind, engine.ByLabel, nil, slices.Repeat([]uint16{0, 1}, mixedRows/2)...)
		if byDefault {
			r.Proof = w.Proofs()[0]
		}
		for row := range mixedRows {
			r.Asked = append(r.Asked, row)
		}
		asker := w.Fork(w.T)
		for range 20 {
			instance := asker.Ask(querier, r)
			for _, server := range w.Servers {
				if asker.Status(instance).Step == engine.StepApprove {
					asker.Honest(asker.Make(server, instance), nil)
				}
			}
		}
		return asker.Log[len(w.Log):]
	}
}
