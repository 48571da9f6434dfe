package site

import (
	"net/http"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"

	"github.com/tracemix/tmix/internal/testcert"
	"github.com/tracemix/tmix/internal/testkit"
)

func TestListenWithTLS(t *testing.T) {
	files := testkit.Must(testcert.New(t.TempDir()))
	server := testkit.Must(Listen(Address{Listen: "127.0.0.1:0", CertFile: files.Cert, KeyFile: files.Key}, hclog.NewNullLogger()))
	served, site := make(chan error), newElection(t).site
	go func() { served <- server.Serve(site) }()

	client := &http.Client{Transport: &http.Transport{TLSClientConfig: files.Client(), ForceAttemptHTTP2: true}}
	response := testkit.Must(client.Get(server.URL() + "/board.log"))
	if response.Body.Close(); response.StatusCode != http.StatusOK || response.TLS == nil {
		t.Errorf("%s answers %s", server.URL(), response.Status)
	}
	if err := server.Close(); err != nil {
		t.Error(err)
	}
	if err := <-served; err != nil {
		t.Error(err)
	}
}

func TestListenRefuses(t *testing.T) {
	for want, address := range map[string]Address{
		"is not HOST:PORT":    {Listen: "8080"},
		"is beyond loopback":  {Listen: ":0"},
		"--listen is missing": {AllowPlaintext: true},
		"go together":         {Listen: "127.0.0.1:0", CertFile: "cert.pem"},
		"missing.pem":         {Listen: "127.0.0.1:0", CertFile: "missing.pem", KeyFile: "key.pem"},
	} {
		if _, err := Listen(address, hclog.NewNullLogger()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", address, err, want)
		}
	}
}
