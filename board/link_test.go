package board

import (
	"net"
	"testing"
	"time"
)

// refill stops a board, and starts one with these messages at its address.
func refill(t *testing.T, s *Server, messages ...[]byte) *Server {
	t.Helper()
	o := emptyStore(t)
	check(t, fill(t, o, archiveOf(t, messages...)))
	return replace(t, s, o)
}

func link(t *testing.T, party string, s *Server) *Link {
	l := NewLink(mixnet, ClientOptions{URLs: []string{s.URL()}, Signer: signer(party)})
	t.Cleanup(func() { l.Close() })
	return l
}

func TestLinkCarriesOnWithARefilledBoard(t *testing.T) {
	t.Parallel()
	s := start(t, ServerOptions{})
	reader, writer := link(t, "", s), link(t, "ann", s)
	log := appendAll(t, writer, post("ann", 1, 10), post("ann", 2, 10))
	wantLog(t, reader, log)
	wantLog(t, writer, log)
	lost := post("ann", 3, 10)
	appendAll(t, writer, lost)

	s = refill(t, s, log...)
	check(t, reader.Wait(soon(t)))
	wantLog(t, reader, nil)
	more := appendAll(t, writer, lost)
	wantLog(t, reader, more)
	wantLog(t, writer, more)

	check(t, s.Close())
	ended := make(chan error)
	go func() { _, err := reader.Next(soon(t)); ended <- err }()
	for deadline := soon(t); !reader.Lost(); time.Sleep(time.Millisecond) {
		check(t, deadline.Err())
	}
	reader.Close()
	wantError(t, <-ended, net.ErrClosed, "")
}

func TestLinkRefusesABoardThatLacksWhatWasRead(t *testing.T) {
	t.Parallel()
	a, b, c := post("ann", 1, 10).Message(0), post("ann", 2, 10).Message(0), post("ann", 3, 10).Message(0)
	for text, log := range map[string][][]byte{
		"it has 1 messages, and 2 were read": {a},
		"its first 2 messages are not those": {c, b, a},
	} {
		s := refill(t, start(t, ServerOptions{}), a, b)
		l := link(t, "ann", s)
		wantLog(t, l, [][]byte{a, b})
		s = refill(t, s, log...)
		_, err := l.Next(soon(t))
		wantError(t, err, ErrRewritten, text)
		wantError(t, l.Append(soon(t), post("ann", 4, 10)), ErrRewritten, text)
		wantLog(t, dial(t, "", s.URL()), log)
	}
}

func TestLinkReadsNoFurtherOnceTheBoardIsLost(t *testing.T) {
	t.Parallel()
	s := start(t, ServerOptions{})
	l := link(t, "ann", s)
	log := appendAll(t, l, post("ann", 1, 10), post("ann", 2, 10))
	must(l.Next(soon(t))) // which fetches both
	refill(t, s, log[0])
	for deadline := soon(t); l.Health().Reachable; time.Sleep(time.Millisecond) {
		check(t, deadline.Err())
	}
	wantLog(t, l, nil)
}
