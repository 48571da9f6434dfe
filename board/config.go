package board

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/wire"
)

const (
	streamAccount = "board"
	readerUser    = "reader"

	// Each party has an account of its own, and all anonymous readers share
	// one, so these limits keep any of them from crowding out the others.
	partyConnections  = 16
	readerConnections = 64
	maxSubscriptions  = 256           // for each connection
	maxPending        = 2 * readAhead // unsent bytes at which a connection is cut
	maxIngest         = 16 << 20      // bytes that may wait for the disk
	maxFileStore      = 1 << 62       // above three copies of any MaxBytes

	// maxIngestMessages may wait for the disk. The stream syncs them one by one,
	// and answers no reader until it has done so with all.
	maxIngestMessages = 64

	// readerPayload is room to ask for any one message. It is too little to
	// raise a batch's max_bytes above the server's default, which is maxPending;
	// otherwise one request could have the whole log loaded into memory.
	readerPayload = 36
)

// Config returns the configuration of a stock nats-server that runs a mixnet's
// board. It holds no secret. [Start] runs the same text.
func Config(m *wire.Manifest, o ServerOptions) (string, error) {
	if o.Quota != 0 {
		return "", errors.New("a stock nats-server cannot enforce a quota for each party")
	}
	return config(m, o)
}

func config(m *wire.Manifest, o ServerOptions) (string, error) {
	if err := o.check(); err != nil {
		return "", err
	}
	var c configText
	c.line("# The board of mixnet %s, for nats-server %s or later.", m.Fingerprint(), oldestServer)
	if m.Format() > 1 {
		c.line("# Unlike tmix board, a stock server holds no party to a quota.")
	}
	c.node(m, o)
	c.line("max_payload: %d", maxPayload)
	c.line("max_pending: %d", maxPending)
	c.line(`write_deadline: "10m" # a slow link needs this long for max_pending`)
	c.line(`ping_interval: "20s"`)
	c.line("ping_max: 5 # a client cannot answer while it sends a message")
	c.line("authorization { timeout: 10 }")
	c.line("no_auth_user: %s", readerUser)
	c.block("jetstream", func() {
		c.line("store_dir: %s", quote(o.Store))
		c.line("sync_interval: always")
		c.line("max_memory_store: 0")
		c.line("max_file_store: %d # or it is fixed by the free space at the start", int64(maxFileStore))
		c.line("max_buffered_size: %d", maxIngest)
		c.line("max_buffered_msgs: %d", maxIngestMessages)
	})
	c.block("accounts", func() {
		c.streamAccount(o)
		c.readerAccount()
		for _, party := range m.Parties() {
			c.partyAccount(party, isTrustee(m, party.Name))
		}
	})
	return c.String(), nil
}

// configText builds text in nats-server's configuration language.
type configText struct {
	strings.Builder
	depth int
}

func (c *configText) line(format string, args ...any) {
	fmt.Fprintf(c, strings.Repeat("  ", c.depth)+format+"\n", args...)
}

func (c *configText) nest(opening, closing string, body func()) {
	c.line("%s", opening)
	c.depth++
	body()
	c.depth--
	c.line("%s", closing)
}

func (c *configText) block(name string, body func()) { c.nest(name+" {", "}", body) }
func (c *configText) list(name string, body func())  { c.nest(name+": [", "]", body) }

// node writes the server's name and listeners.
func (c *configText) node(m *wire.Manifest, o ServerOptions) {
	name := boardName(m)
	if o.Cluster != nil {
		name += "-" + o.Cluster.Node
	}
	c.line("server_name: %s # clients check it", quote(name))
	c.listener(o.Listen, o.CertFile, o.KeyFile, "")
	if o.WebSocket != "" {
		c.block("websocket", func() {
			c.listener(o.WebSocket, o.CertFile, o.KeyFile, "")
			c.line("no_tls: %t", o.CertFile == "")
			c.line(`handshake_timeout: "10s"`)
			c.line("same_origin: true # so that no web page can reach the board through its visitors")
		})
	}
	if o.Cluster == nil {
		return
	}
	c.block("cluster", func() {
		c.line("name: %s", quote(boardName(m)))
		c.listener(o.Cluster.Listen, o.Cluster.CertFile, o.Cluster.KeyFile, o.Cluster.CAFile)
		c.line("no_advertise: true")
		c.list("routes", func() {
			for _, route := range o.Cluster.Routes {
				c.line("%s", quote("nats-route://"+route))
			}
		})
	})
}

func (c *configText) listener(address, certFile, keyFile, caFile string) {
	host, portText, _ := net.SplitHostPort(address) // checked already
	port, _ := strconv.Atoi(portText)
	c.line("host: %s", quote(cmp.Or(host, "0.0.0.0")))
	c.line("port: %d", cmp.Or(port, -1)) // nats-server's word for any free port
	if certFile == "" {
		return
	}
	c.block("tls", func() {
		c.line("cert_file: %s", quote(certFile))
		c.line("key_file: %s", quote(keyFile))
		if caFile != "" {
			c.line("ca_file: %s", quote(caFile))
		}
		c.line(`min_version: "1.3"`)
		c.line("timeout: 10")
	})
}

func (c *configText) streamAccount(o ServerOptions) {
	maxFile := o.MaxBytes
	if o.Cluster != nil {
		maxFile *= clusterReplicas // an account pays for every copy
	}
	c.line("# Nobody may log in here: a user beside the stream could write to it")
	c.line("# by naming one of its subjects for a reply.")
	c.block(streamAccount, func() {
		c.line("jetstream { max_streams: 1, max_memory: 0, max_file: %d }", cmp.Or(maxFile, -1))
		c.list("exports", func() {
			for _, subject := range []string{postPrefix + ">", nativeAPI.info, nativeAPI.get, nativeAPI.create} {
				c.line("{ service: %s }", quote(subject))
			}
			c.line("{ service: %s, response_type: stream }", quote(nativeAPI.read))
			c.line("{ stream: %s }", quote(noticePrefix+">"))
		})
	})
}

// quote makes any text one string of the configuration language.
func quote(text string) string {
	quoted := []byte{'"'}
	for _, b := range []byte(text) {
		if b < ' ' || b == '"' || b == '\\' {
			quoted = fmt.Appendf(quoted, `\x%02x`, b)
		} else {
			quoted = append(quoted, b)
		}
	}
	return string(append(quoted, '"'))
}
