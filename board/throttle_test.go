package board

import (
	"net"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// A throttle is a proxy on loopback that stands for a slow line to a board.
type throttle struct {
	url            string
	bytesPerSecond int
	roundTrip      time.Duration

	connections, carried atomic.Int64
	deadUpTo             atomic.Int64 // these connections stay open, and carry nothing
}

func newThrottle(t testing.TB, url string, bytesPerSecond int, roundTrip time.Duration) *throttle {
	l := listen(t)
	scheme, target, _ := strings.Cut(url, "://")
	p := &throttle{url: scheme + "://" + l.Addr().String(), bytesPerSecond: bytesPerSecond, roundTrip: roundTrip}
	go func() {
		for client, err := l.Accept(); err == nil; client, err = l.Accept() {
			board, err := net.Dial("tcp", target)
			if err != nil {
				client.Close()
				continue
			}
			number := p.connections.Add(1)
			go p.carry(client, board, number)
			go p.carry(board, client, number)
		}
	}()
	return p
}

func (p *throttle) carry(from, to net.Conn, number int64) {
	type packet struct {
		data []byte
		due  time.Time
	}
	inFlight := make(chan packet, 1024)
	defer close(inFlight)
	go func() {
		defer to.Close()
		for packet := range inFlight {
			time.Sleep(time.Until(packet.due))
			_, _ = to.Write(packet.data) // the other direction notices
		}
	}()
	for free := time.Now(); ; time.Sleep(time.Until(free) - 10*time.Millisecond) {
		data := make([]byte, 4<<10)
		n, err := from.Read(data)
		if err != nil {
			return
		}
		if number > p.deadUpTo.Load() {
			free = free.Add(max(0, time.Since(free)) + time.Duration(n)*time.Second/time.Duration(p.bytesPerSecond))
			p.carried.Add(int64(n))
			inFlight <- packet{data[:n], free.Add(p.roundTrip / 2)}
		}
	}
}

func (p *throttle) client(t testing.TB, party string, silence time.Duration) *Client {
	c := clientFor(mixnet, ClientOptions{URLs: []string{p.url}, Signer: signer(party)})
	c.silence = silence
	t.Cleanup(func() { c.Close() })
	return c
}
