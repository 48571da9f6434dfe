package table

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

const clean = "id,booth,vote\n1,North,José\n2,North,Ann\n3,South,Ann\n"

func read(t testing.TB, text string, opts Options) *Table {
	t.Helper()
	tab, err := Read(strings.NewReader(text), "t", opts)
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

// show writes a table with | between cells and ¶ between rows.
func show(t *Table) string {
	lines := []string{strings.Join(t.Columns, "|")}
	for _, r := range t.Rows {
		lines = append(lines, strings.Join(r.Cells, "|"))
	}
	return strings.Join(lines, "¶")
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %#v\nwant %#v", got, want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v\nwant %s", err, want)
	}
}

// wantNote checks that a note holds want, or that there is none if want is empty.
func wantNote(t *testing.T, notes []string, want string) {
	t.Helper()
	if all := strings.Join(notes, "\n"); !strings.Contains(all, want) || want == "" && all != "" {
		t.Errorf("got notes %q\nwant %q", notes, want)
	}
}

func encode(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func gzipped(text string) string {
	var b bytes.Buffer
	z := gzip.NewWriter(&b)
	_, _ = z.Write([]byte(text)) // a buffer cannot fail
	z.Close()
	return b.String()
}

func TestOrdinaryFilesReadAsClean(t *testing.T) {
	with := func(old, replacement string) string { return strings.ReplaceAll(clean, old, replacement) }
	for name, c := range map[string]struct{ text, note string }{
		"clean":            {clean, ""},
		"bom":              {bom + clean, ""},
		"utf-16le":         {encode(utf16LE, bom+clean), ""},
		"utf-16be":         {encode(utf16BE, bom+clean), ""},
		"utf-16 unmarked":  {encode(utf16LE, clean), ""},
		"utf-32":           {encode(byteOrderMarks[0].encoding, bom+clean), ""},
		"windows-1252":     {encode(charmap.Windows1252, clean), "read as Windows-1252 (byte 0xe9 as 'é')"},
		"gzip":             {gzipped(clean), ""},
		"semicolons":       {with(",", ";"), ""},
		"tabs":             {with(",", "\t"), ""},
		"pipes":            {with(",", "|"), ""},
		"sep line":         {"sep=:\r\n" + with(",", ":"), ""},
		"crlf":             {with("\n", "\r\n"), ""},
		"cr":               {with("\n", "\r"), ""},
		"no last line end": {strings.TrimSpace(clean), ""},
		"ctrl-z":           {clean + "\x1a", ""},
		"spaced":           {with(",", ", "), "a space follows every delimiter"},
		"header spaces":    {with("id,booth", " id , booth "), ""},
		"formula text":     {strings.NewReplacer("1,", `="1",`, "2,", `"=""2""",`).Replace(clean), ""},
		"empty rows":       {"\n" + with("2,", " \n,,\n2,") + "\n,,\n", "skipped line 4 (and 1 more row), which is empty"},
		"row ends":         {with("\n", ",\n"), "1 column at the right"},
		"data row ends":    {strings.Replace(with("\n", ",\n"), ",\n", "\n", 1), ""},
		"margin":           {",," + with("\n", "\n,,"), "2 columns at the left"},
		"title":            {"Results\n" + clean, "skipped line 1 as a title"},
		"padded titles":    {"Results,,\nCounted,today,\n,,\n" + clean, "skipped lines 1-2 as a title"},
		"title with comma": {"Town, 2024 results\n" + with(",", ";"), "skipped line 1 as a title"},
		"comments":         {"# by hand\n# today\n" + clean, "skipped lines 1-2 as a title"},
		"joined files":     {with("3,", bom+"id,booth,vote\n3,"), "skipped line 4, which repeats the header"},
	} {
		t.Run(name, func(t *testing.T) {
			tab := read(t, c.text, Options{})
			equal(t, show(tab), "id|booth|vote¶1|North|José¶2|North|Ann¶3|South|Ann")
			wantNote(t, tab.Notes, c.note)
		})
	}
}

func TestCellsStayExact(t *testing.T) {
	tab := read(t, "id,v\r\n1,\r\n2,0\r\n3,007\r\n4, a \r\n5,\"a,b\"\r\n6,\"a\r\nb\rc\"\r\n7,\"\"\"\"\r\n8,5\" x\r\n"+
		"9,\"Rocky\" Lee\r\n10,=1+1\r\n11,=\"a,b\"\r\n12,'x\r\n13\r\n", Options{})
	var cells []string
	var lines []int
	for _, r := range tab.Rows {
		cells, lines = append(cells, r.Cells[1]), append(lines, r.Line)
	}
	equal(t, cells, []string{"", "0", "007", " a ", "a,b", "a\r\nb\rc", `"`, `5" x`, `"Rocky" Lee`, "=1+1", "a,b", "'x", ""})
	equal(t, lines, []int{2, 3, 4, 5, 6, 7, 10, 11, 12, 13, 14, 15, 16})
	wantNote(t, tab.Notes, "line 16 has fewer than 2 fields")
}

type readCase struct {
	text       string
	opts       Options
	want, note string
}

func checkReads(t *testing.T, cases map[string]readCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			tab := read(t, c.text, c.opts)
			equal(t, show(tab), c.want)
			wantNote(t, tab.Notes, c.note)
		})
	}
}

func TestDelimitersAndFlags(t *testing.T) {
	checkReads(t, map[string]readCase{
		"decimal commas":     {text: "id;x\n1;1,5\n2;2,5\n", want: "id|x¶1|1,5¶2|2,5"},
		"commas in prose":    {text: "id;last, first\n1;Lee, Ann\n", want: "id|last, first¶1|Lee, Ann"},
		"semicolons in text": {text: "id,rank\n1,a;b;c\n2,b;a;c\n", want: "id|rank¶1|a;b;c¶2|b;a;c"},
		"one column":         {text: "vote\nAnn\n\"\"\na;b\n", want: "vote¶Ann¶¶a;b", note: ""},
		"one column ranked":  {text: "rank\na|b|c\nb|a|c\na|c|b\n", want: "rank¶a|b|c¶b|a|c¶a|c|b"},
		"spaces kept":        {text: "id, v\n1, a\n", opts: Options{Delimiter: ","}, want: "id|v¶1| a"},
		"delimiter":          {text: "a,b;c\nd,e;f\n", opts: Options{Delimiter: ";"}, want: "a,b|c¶d,e|f"},
		"encoding":           {text: encode(charmap.Windows1251, "v\nИван\n"), opts: Options{Encoding: "cp1251"}, want: "v¶Иван"},
		"totals":             {text: "id,n\na,1\nb,2\nTotal,3\n", want: "id|n¶a|1¶b|2", note: "skipped line 4, which holds the totals"},
	})
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		text string
		opts Options
		want string
	}{
		{text: " \n,,\n", want: "t: the file is empty"},
		{text: "id,v\n1,a\n2,Lee, Ann\n3,b,c\n4,d\n", want: "line 3 (and 1 more row) has too many fields: 3, where line 1 has 2"},
		{text: "id,v\na,x,extra\nb,y\nc,z\n", want: "line 2 has too many fields"},
		{text: "id,v,w\n1,Lee, Ann,\n2,b,\n3,c,\n", want: "line 2 has too many fields"},
		{text: "id,v\n1,a\n2,\"b\n3,c\n", want: "line 3: a quote opens and is never closed"},
		{text: "id,v\n1,\"a\n2,\"b\"\n", want: "line 2: a quoted field has text after"},
		{text: "a,b;c\nd,e;f\n", want: "choose one with --delimiter"},
		{text: "name,,\nann,x,y\nbob,z,w\n", want: "give --header-row 2 if it is a title, or --header-row 1 if not"},
		{text: "id,Council,,\nTEST,p,q,r\n1,a,b,c\n2,a,b,c\n3,a,b,c\n", want: "could be a title"},
		{text: "1,Ann\n2,Bob\n3,Ann\n", want: "line 1 looks like data, not a header; give --no-header"},
		{text: encode(charmap.Windows1251, "v\nИван\n"), want: "line 2 is neither UTF-8 nor Western European text; name the encoding"},
		{text: "v\nJosé\nZo\xeb\n", want: "line 3 is not UTF-8, though other parts are"},
		{text: "v\na\x81\n", want: "line 2 is not UTF-8 or Windows-1252"},
		{text: "v\nZo\xeb\n", opts: Options{Encoding: "utf-8"}, want: "line 2 is not utf-8 text"},
		{text: encode(utf16LE, bom+"v\na") + "\x00", want: "line 2 is not UTF-16 text"},
		{text: "\x7fELF\x02\x01\x01\x00\x00\x00\x00", want: "not a text file"},
		{text: oleMagic, want: "old .xls workbook"},
		{text: gzipped(clean)[:30], want: "the gzip data is damaged"},
		{text: strings.Repeat(",", MaxColumns), want: "limit of 16384 columns"},
		{text: strings.Repeat("a,", MaxColumns-1) + strings.Repeat("\n1", MaxCells/MaxColumns+99) + strings.Repeat(",", MaxColumns-2) + ",b", want: "268435456 cells"},
		{clean, Options{Encoding: "klingon"}, `unknown --encoding "klingon"`},
		{clean, Options{Delimiter: "ab"}, "--delimiter takes one ASCII character"},
		{clean, Options{HeaderRow: 9}, "--header-row 9: no row"},
		{clean, Options{HeaderRows: 9}, "--header-rows 9: the file has only 4 rows"},
		{clean, Options{HeaderRow: -1}, "count from 1"},
		{clean, Options{HeaderRow: 1, NoHeader: true}, "--no-header cannot go with"},
	} {
		t.Run(c.want, func(t *testing.T) {
			_, err := Read(strings.NewReader(c.text), "t", c.opts)
			wantError(t, err, c.want)
		})
	}
}

func TestGzipLimit(t *testing.T) {
	const limit = 1 << 20
	data, err := readAll(strings.NewReader(gzipped(strings.Repeat("a", limit))), limit)
	if err != nil || len(data) != limit {
		t.Errorf("at the limit: %d bytes, %v", len(data), err)
	}
	_, err = readAll(strings.NewReader(gzipped(strings.Repeat("a", limit+1))), limit)
	wantError(t, err, "more than the limit of 1 MiB")
}

func TestReadFile(t *testing.T) {
	tab, err := ReadFile("-", strings.NewReader(clean), Options{})
	if err != nil || tab.Name != "standard input" || len(tab.Rows) != 3 {
		t.Errorf("got %v, %v", tab, err)
	}
	_, err = ReadFile("no\x1bfile", nil, Options{})
	wantError(t, err, `"no\x1bfile": `)
}

func TestReadTextUsesAnEncodingOnlyWhereItMust(t *testing.T) {
	for _, text := range []string{"Дуба", "\xc4\xf3\xe1\xe0"} {
		got, _, err := ReadText("-", strings.NewReader(text), "windows-1251")
		equal(t, err, nil)
		equal(t, got, "Дуба")
	}
}

func TestReadText(t *testing.T) {
	const plan = "out --ask row=3\r\nin --ask booth=Zoë\r"
	for text, note := range map[string]string{
		bom + plan: "", encode(utf16LE, bom+plan): "", encode(charmap.Windows1252, plan): "line 2 is not UTF-8",
	} {
		got, notes, err := ReadText("-", strings.NewReader(text), "")
		equal(t, err, nil)
		equal(t, got, "out --ask row=3\nin --ask booth=Zoë\n")
		wantNote(t, notes, note)
	}
}

func BenchmarkMillionRows(b *testing.B) {
	var text strings.Builder
	text.WriteString("id,booth,first,second,third\n")
	for i := range 1_000_000 {
		fmt.Fprintf(&text, "B-%07d,booth %d,Ann Lee,\"Diaz, Bob\",\n", i, i%500)
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := read(b, text.String(), Options{}).Apply(Layout{"id", []string{"booth"}, []string{"first", "second", "third"}}); err != nil {
			b.Fatal(err)
		}
	}
}

// BenchmarkMarks reads a column of 0 and 1 for each candidate, as vendors export.
func BenchmarkMarks(b *testing.B) {
	var text strings.Builder
	text.WriteString("id,booth" + strings.Repeat(",choice", 200) + "\n")
	for i := range 50_000 {
		fmt.Fprintf(&text, "%d,booth %d%s\n", i, i%500, strings.Repeat([]string{",1,0,0,,", ",0,0,1,,", ",,,,0,1"}[i%3], 40))
	}
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		read(b, text.String(), Options{})
	}
}
