package site

import (
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/render"
)

const (
	mostDownloads = 64 // of the archive, and as many of the rest
	// A download may take as long as it needs, while each piece goes out in time.
	pieceBytes   = 32 << 10
	pieceTimeout = 30 * time.Second

	csvType    = "text/csv; charset=utf-8"
	binaryType = "application/octet-stream"
)

// slots bound the downloads in progress, and so their memory.
type slots chan struct{}

func (s slots) limit(handler http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case s <- struct{}{}:
			defer func() { <-s }()
			handler(patient{w}, r)
		default:
			w.Header().Set("Retry-After", "30")
			http.Error(w, "Too many downloads are in progress. Try again soon, or ask another mirror.", http.StatusServiceUnavailable)
		}
	}
}

// A patient writer puts off the server's deadline for each piece.
type patient struct{ http.ResponseWriter }

func (p patient) Write(data []byte) (written int, err error) {
	for written < len(data) && err == nil {
		// A writer that has no deadlines needs none put off.
		_ = http.NewResponseController(p.ResponseWriter).SetWriteDeadline(time.Now().Add(pieceTimeout))
		var n int
		n, err = p.ResponseWriter.Write(data[written:min(written+pieceBytes, len(data))])
		written += n
	}
	return written, err
}

// attach streams a file. After an error it breaks the connection, so that a
// part cannot pass for the whole.
func attach(w http.ResponseWriter, r *http.Request, contentType string, write func(io.Writer) error) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Disposition", "attachment") // under the name in its address
	if r.Method != http.MethodHead && write(w) != nil {
		panic(http.ErrAbortHandler)
	}
}

func attachListing(w http.ResponseWriter, r *http.Request, list view.Listing) {
	attach(w, r, csvType, func(w io.Writer) error { return list.Write(w, render.Options{}) })
}

func (s *Site) manifest(w http.ResponseWriter, r *http.Request) {
	attach(w, r, binaryType, func(w io.Writer) error {
		_, err := w.Write(s.latest.Load().manifest.Encode())
		return err
	})
}

func (s *Site) archive(w http.ResponseWriter, r *http.Request) {
	archive, size, err := s.options.Archive()
	if err != nil {
		// The error would name the host's files.
		http.Error(w, "This mirror cannot read its copy of the log. Ask another.", http.StatusInternalServerError)
		return
	}
	defer archive.Close()
	w.Header().Set("Content-Length", strconv.FormatInt(size, 10))
	attach(w, r, binaryType, func(w io.Writer) error {
		_, err := io.Copy(w, archive)
		return err
	})
}

// inputs sends the rows that are accepted when the request comes. Slow visitors
// must not each keep an old snapshot alive, so it holds only a flag for each row,
// and reads the cells from the latest, in which they have the same place.
func (s *Site) inputs(w http.ResponseWriter, r *http.Request) {
	latest := s.latest.Load()
	accepted, count := make([]bool, len(latest.rows)), 0
	for i, row := range latest.rows {
		if accepted[i] = view.IsAccepted(row); accepted[i] {
			count++
		}
	}
	manifest, next := latest.manifest, 0
	attachListing(w, r, view.Listing{Header: view.ListInputs(manifest, nil).Header, Rows: count, Row: func(int) []string {
		for !accepted[next] {
			next++
		}
		row := s.latest.Load().rows[next]
		next++
		return append([]string{row.ID}, row.Public...)
	}})
}

func (s *Site) outputs(w http.ResponseWriter, r *http.Request) {
	latest := s.latest.Load()
	if latest.outputs == nil {
		http.Error(w, "There are no outputs, since the mix has not finished.", http.StatusNotFound)
		return
	}
	attachListing(w, r, view.ListOutputs(latest.manifest, latest.outputs))
}
