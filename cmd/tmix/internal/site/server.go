package site

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/pflag"
	"golang.org/x/net/netutil"
)

const mostConnections = 8192

// An Address says where a site listens, and how.
type Address struct {
	Listen            string // HOST:PORT; port 0 picks a free one
	CertFile, KeyFile string
	AllowPlaintext    bool
}

// AddFlags adds --listen, and the flags for TLS that tmix board has too.
func (a *Address) AddFlags(flags *pflag.FlagSet) {
	flags.StringVar(&a.Listen, "listen", "", "serve the public site at this `address`, HOST:PORT; port 0 picks a free one")
	flags.StringVar(&a.CertFile, "tls-cert", "", "the site's certificate, a PEM `file`")
	flags.StringVar(&a.KeyFile, "tls-key", "", "its key, a PEM `file`")
	flags.BoolVar(&a.AllowPlaintext, "allow-plaintext", false, "listen beyond loopback without TLS")
}

// Wanted reports whether any of those flags was given.
func (a Address) Wanted() bool { return a != Address{} }

// A Server has a port, on which visitors wait until [Server.Serve] is called.
type Server struct {
	listener net.Listener
	http     *http.Server
	url      string
}

// Listen takes the port. Beyond loopback it wants TLS, since anyone on the way
// could otherwise read a voter's receipt, or change the answer.
func Listen(address Address, logger hclog.Logger) (*Server, error) {
	host, _, err := net.SplitHostPort(address.Listen)
	ip, _ := netip.ParseAddr(host) // a name gives the zero address
	switch {
	case address.Listen == "":
		return nil, errors.New("--listen is missing: --tls-cert, --tls-key and --allow-plaintext are for the public site")
	case err != nil:
		return nil, fmt.Errorf("--listen: address %q is not HOST:PORT", address.Listen)
	case (address.CertFile == "") != (address.KeyFile == ""):
		return nil, errors.New("--tls-cert and --tls-key go together")
	case address.CertFile == "" && !address.AllowPlaintext && host != "localhost" && !ip.IsLoopback():
		return nil, fmt.Errorf("--listen: address %q is beyond loopback: give --tls-cert and --tls-key, or --allow-plaintext", address.Listen)
	}
	s := &Server{http: &http.Server{
		ReadTimeout: 10 * time.Second, WriteTimeout: time.Minute, IdleTimeout: 15 * time.Second, MaxHeaderBytes: 16 << 10,
		HTTP2: &http.HTTP2Config{MaxConcurrentStreams: 16, WriteByteTimeout: pieceTimeout},
		// Its lines are about broken connections, which any stranger can make.
		ErrorLog: logger.StandardLogger(&hclog.StandardLoggerOptions{ForceLevel: hclog.Debug}),
	}}
	if address.CertFile != "" {
		certificate, err := tls.LoadX509KeyPair(address.CertFile, address.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		s.http.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	}
	listener, err := net.Listen("tcp", address.Listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	s.listener, s.url = netutil.LimitListener(listener, mostConnections), "http://"+listener.Addr().String()
	if s.http.TLSConfig != nil {
		s.url = "https://" + listener.Addr().String()
	}
	return s, nil
}

// URL returns the address of the front page.
func (s *Server) URL() string { return s.url }

// Serve answers until [Server.Close], and then returns nil.
func (s *Server) Serve(site http.Handler) (err error) {
	if s.http.Handler = site; s.http.TLSConfig != nil {
		err = s.http.ServeTLS(s.listener, "", "")
	} else {
		err = s.http.Serve(s.listener)
	}
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return fmt.Errorf("the site has stopped: %w", err)
}

// Close frees the port, and breaks off every download.
func (s *Server) Close() error {
	err := s.http.Close()
	_ = s.listener.Close() // it is closed already, unless Serve was never called
	return err
}
