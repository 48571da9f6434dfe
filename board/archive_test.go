package board

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"runtime"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/tracemix/tmix/wire"
)

// A list is a Source that ends with the given error.
type list struct {
	messages [][]byte
	end      error
}

func (l *list) Wait(context.Context) error { return ErrEnded }

func (l *list) Next(context.Context) (message []byte, err error) {
	if len(l.messages) == 0 {
		return nil, l.end
	}
	message, l.messages = l.messages[0], l.messages[1:]
	return message, nil
}

func export(m *wire.Manifest, messages ...[]byte) []byte {
	var file bytes.Buffer
	must(Export(context.Background(), &file, m, &list{messages, io.EOF}))
	return file.Bytes()
}

func readArchive(file []byte) (*wire.Manifest, [][]byte, error) {
	a, err := OpenArchive(bytes.NewReader(file))
	if err != nil {
		return nil, nil, err
	}
	messages, err := drain(context.Background(), a)
	return a.Manifest(), messages, err
}

// forge builds an archive with sound checksums around records that start with their kind.
func forge(version uint32, records ...[]byte) []byte {
	var file bytes.Buffer
	w := archiveWriter{w: &file}
	_ = w.part([]byte(archiveMagic), binary.BigEndian.AppendUint32(nil, version))
	for _, r := range records {
		_ = w.record(r[0], r[1:])
	}
	return file.Bytes()
}

var someMessages = [][]byte{[]byte("junk"), {}, post("ann", 1, 10).Message(0), []byte("junk")}

func TestArchiveOfABoard(t *testing.T) {
	t.Parallel()
	url := start(t, ServerOptions{}).URL()
	raw := dialRaw(t, "booth", url)
	want := [][]byte{raw.store(t, "post.booth.1", nil, "junk"), raw.store(t, "post.booth.2", nil, "")}
	want = append(want, appendAll(t, dial(t, "ann", url), post("ann", 1, 1<<20))...)
	var file bytes.Buffer
	if n := must(Export(soon(t), &file, mixnet, dial(t, "", url))); n != len(want) {
		t.Errorf("exported %d messages of %d", n, len(want))
	}
	a := must(OpenArchive(iotest.HalfReader(&file)))
	if a.Manifest().ID() != mixnet.ID() {
		t.Error("the manifest changed")
	}
	check(t, a.Wait(soon(t)))
	wantLog(t, a, want)
	wantLog(t, a, nil)
	wantError(t, a.Wait(soon(t)), ErrEnded, "")
}

func TestArchiveRefusesAnyDamage(t *testing.T) {
	t.Parallel()
	file := export(mixnet, someMessages...)
	refused := func(damaged []byte) {
		t.Helper()
		_, got, err := readArchive(damaged)
		wantError(t, err, ErrDamaged, "")
		if !slices.EqualFunc(got, someMessages[:len(got)], bytes.Equal) {
			t.Fatal("a damaged message was handed out")
		}
	}
	for i := range file {
		changed := slices.Clone(file)
		changed[i] ^= 1 << (i % 8)
		refused(changed)
		refused(file[:i])
	}
	refused(append(slices.Clone(file), 0))
	// Without the first message's whole record, each other record is still as it was.
	at := bytes.Index(file, []byte("m\x00\x00\x00\x04junk"))
	refused(slices.Delete(slices.Clone(file), at, at+5+4+32))
}

func TestArchiveRefusesBadStructure(t *testing.T) {
	manifest, trailer := append([]byte("M"), mixnet.Encode()...), []byte("E\x00\x00\x00\x00\x00\x00\x00\x00")
	if !bytes.Equal(forge(1, manifest, trailer), export(mixnet)) {
		t.Fatal("forge does not make archives")
	}
	for _, tc := range []struct {
		text string
		file []byte
	}{
		{"no archive", []byte("id,vote\n1,yes\n2,no\n")},
		{"unknown format version 2", slices.Replace(forge(1), 15, 16, 2)},
		{"manifest is missing", forge(1, trailer)},
		{"manifest", forge(1, []byte("Mjunk"), trailer)},
		{"right trailer", forge(1, manifest, []byte("mjunk"), trailer)},
		{"right trailer", forge(1, manifest, manifest, trailer)},
		{"after its trailer", forge(1, manifest, trailer, trailer)},
	} {
		_, _, err := readArchive(tc.file)
		wantError(t, err, ErrDamaged, tc.text)
	}
	_, _, err := readArchive(forge(2))
	if v, ok := errors.AsType[*wire.VersionError](err); !ok || v.Version != 2 || errors.Is(err, ErrDamaged) {
		t.Errorf("version 2 gave %v", err)
	}
}

func TestArchiveBelievesNoLength(t *testing.T) {
	file := binary.BigEndian.AppendUint32(append(forge(1), 'M'), maxRecord)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, _, err := readArchive(file)
	runtime.ReadMemStats(&after)
	wantError(t, err, ErrDamaged, "cut short")
	if used := after.TotalAlloc - before.TotalAlloc; used > maxRecord/16 {
		t.Errorf("%d bytes of file took %d of memory", len(file), used)
	}
}

func TestArchivePassesOnFailures(t *testing.T) {
	var file bytes.Buffer
	_, err := Export(t.Context(), &file, mixnet, &list{someMessages, ErrRewritten})
	wantError(t, err, ErrRewritten, "")
	_, _, err = readArchive(file.Bytes())
	wantError(t, err, ErrDamaged, "")

	broken := errors.New("bad disk")
	_, err = OpenArchive(io.MultiReader(bytes.NewReader(forge(1)), iotest.ErrReader(broken)))
	wantError(t, err, broken, "reading the archive")
	r, w := io.Pipe()
	r.CloseWithError(broken)
	_, err = Export(t.Context(), w, mixnet, &list{someMessages, io.EOF})
	wantError(t, err, broken, "")
}

func FuzzArchive(f *testing.F) {
	f.Add(export(mixnet))
	f.Add(export(mixnet, someMessages...))
	f.Add(forge(2))
	f.Add([]byte("mjunk|m|E\x00\x00\x00\x00\x00\x00\x00\x02"))
	f.Fuzz(func(t *testing.T, data []byte) {
		// Mutation never finds a checksum, so the data is also tried as
		// records, with sound checksums put around them.
		records := bytes.FieldsFunc(data, func(r rune) bool { return r == '|' })
		records = slices.Insert(records, 0, append([]byte("M"), mixnet.Encode()...))
		for _, file := range [][]byte{data, forge(1, records...)} {
			m, messages, err := readArchive(file)
			if err == nil && !bytes.Equal(export(m, messages...), file) {
				t.Fatal("an accepted archive exports to other bytes")
			}
			if err != nil && !errors.Is(err, ErrDamaged) && !errors.As(err, new(*wire.VersionError)) {
				t.Fatalf("unexpected kind of error: %v", err)
			}
		}
	})
}
