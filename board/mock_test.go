package board

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
)

// dialMock has ann dial a server that greets with info and lets anyone in. It
// returns all that she sent.
func dialMock(t *testing.T, info server.Info) (sent string, err error) {
	info.Name, info.MaxPayload, info.Headers, info.Proto = boardName(mixnet), maxPayload, true, 1
	l, heard := listen(t), make(chan string)
	go func() {
		socket := must(l.Accept())
		defer socket.Close()
		fmt.Fprintf(socket, "INFO %s\r\n", must(json.Marshal(info)))
		var all string
		for lines := bufio.NewScanner(socket); lines.Scan(); all += lines.Text() {
			if lines.Text() == "PING" {
				fmt.Fprint(socket, "PONG\r\n")
			}
		}
		heard <- all
	}()
	_, err = Dial(soon(t), mixnet, ClientOptions{URLs: []string{"nats://" + l.Addr().String()}, Signer: signer("ann")})
	return <-heard, err
}

func TestASilentServerIsUnreachable(t *testing.T) {
	t.Parallel()
	l := listen(t)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		socket := must(l.Accept())
		defer socket.Close()
		cancel()
		_, _ = io.Copy(io.Discard, socket)
	}()
	_, err := Dial(ctx, mixnet, ClientOptions{URLs: []string{"nats://" + l.Addr().String()}})
	wantError(t, err, ErrUnreachable, "no answer")
}

func TestAnOldServerIsNamed(t *testing.T) {
	t.Parallel()
	for _, version := range []string{"2.12.2", "2.12.0", "2.11.9", "2.9.25", "1.4.1"} {
		sent, err := dialMock(t, server.Info{Version: version, Nonce: "0123456789abcde"})
		wantError(t, err, nil, "nats-server "+version)
		wantError(t, err, nil, "too old: the board needs 2.12.3")
		if !strings.Contains(sent, `"sig"`) {
			t.Error("a stock nonce was not signed")
		}
	}
}

func TestOnlyAStockNonceIsSigned(t *testing.T) {
	t.Parallel()
	for _, nonce := range []string{"tmix post\x00" + mixnet.ID().String(), "0123456789abcdef", "0123456789abcd!", ""} {
		sent, err := dialMock(t, server.Info{Version: oldestServer, Nonce: nonce})
		wantError(t, err, ErrDenied, "an ordinary login")
		if sent != "" {
			t.Errorf("for the nonce %q the client sent %q", nonce, sent)
		}
	}
}
