package board

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/hashicorp/go-hclog"
)

// ServerOptions says where a board keeps its log and how it is reached.
type ServerOptions struct {
	Store  string // folder for the log
	Listen string // HOST:PORT for clients; port 0 picks a free one

	// CertFile and KeyFile, in PEM, turn on TLS for all clients.
	CertFile, KeyFile string

	// Cluster makes this one node of three. Nil means a board on its own.
	Cluster *ClusterOptions

	// AllowPlaintext permits addresses beyond loopback without TLS.
	AllowPlaintext bool

	// MaxBytes caps the whole log. Zero leaves it to the size of the disk.
	MaxBytes int64

	// Quota caps what each party that is neither organiser nor server may
	// store, counting every message as its length plus 64 KiB. Only Start can
	// enforce it; Config refuses it. Where it sets none, a party in a mixnet of
	// format 2 has a cap that covers all that an honest one posts, and in
	// format 1 none.
	Quota int64

	Logger hclog.Logger // nil logs nothing

	// WebSocket, if set, is a second HOST:PORT, for clients that can get out only
	// through HTTP or HTTPS.
	WebSocket string
}

// ClusterOptions places a node in a cluster of three, each with a full copy.
type ClusterOptions struct {
	Node   string   // this node's name: its own, and the same at every start
	Listen string   // HOST:PORT for the other nodes
	Routes []string // HOST:PORT of the other nodes; this one's may be among them

	// CertFile, KeyFile and CAFile, in PEM, turn on mutual TLS between nodes.
	// Whoever holds a certificate from this CA can join and rewrite the log,
	// so the CA must sign nothing else.
	CertFile, KeyFile, CAFile string
}

func (o ServerOptions) check() error {
	switch {
	case o.Store == "":
		return errors.New("the board needs a folder for its store")
	case o.MaxBytes < 0 || o.Quota < 0 || o.MaxBytes > 1<<60:
		return errors.New("a limit in bytes must be from 0 to 2^60")
	case (o.CertFile == "") != (o.KeyFile == ""):
		return errors.New("tls needs both a certificate and its key")
	}
	if _, err := checkAddress(o.Listen, o.AllowPlaintext || o.CertFile != ""); err != nil {
		return err
	}
	if o.WebSocket != "" {
		if _, err := checkAddress(o.WebSocket, o.AllowPlaintext || o.CertFile != ""); err != nil {
			return fmt.Errorf("websocket: %w", err)
		}
	}
	if o.Cluster == nil {
		return nil
	}
	return o.Cluster.check(o.AllowPlaintext)
}

func (c *ClusterOptions) check(allowPlaintext bool) error {
	secure := c.CertFile != ""
	switch {
	case c.Node == "" || strings.Trim(c.Node, "abcdefghijklmnopqrstuvwxyz0123456789-") != "":
		return fmt.Errorf("node name %q must be made of lowercase letters, digits and hyphens", c.Node)
	case len(c.Routes) < clusterReplicas-1:
		return errors.New("a node of a cluster needs routes to the two others")
	case secure != (c.KeyFile != "") || secure != (c.CAFile != ""):
		return errors.New("tls between nodes needs a certificate, its key and a ca")
	}
	for _, address := range append([]string{c.Listen}, c.Routes...) {
		port, err := checkAddress(address, allowPlaintext || secure)
		if err != nil {
			return fmt.Errorf("cluster: %w", err)
		}
		if port == 0 {
			return fmt.Errorf("cluster: address %q needs a fixed port", address)
		}
	}
	return nil
}

// checkAddress returns the port of a HOST:PORT address.
func checkAddress(address string, beyondLoopback bool) (port uint64, err error) {
	host, portText, err := net.SplitHostPort(address)
	if err == nil {
		port, err = strconv.ParseUint(portText, 10, 16)
	}
	if err != nil {
		return 0, fmt.Errorf("address %q is not HOST:PORT", address)
	}
	ip, _ := netip.ParseAddr(host) // a name gives the zero address
	if !beyondLoopback && host != "localhost" && !ip.IsLoopback() {
		return 0, fmt.Errorf("address %q is beyond loopback: set up tls, or allow plaintext explicitly", address)
	}
	return port, nil
}

func orSilent(logger hclog.Logger) hclog.Logger {
	if logger == nil {
		return hclog.NewNullLogger()
	}
	return logger
}
