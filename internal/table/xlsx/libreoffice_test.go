package xlsx

import (
	"encoding/csv"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var (
	numberFormats = []string{
		"General", "@", "0", "000000", "0.00", "0.0#", "#", "#.00", "#,##0", "#,##0.00", "0,000", "0%", "0.0%", "???0", "0.0??",
		"000-00-0000", "(000) 000-0000", `"No. "0`, `"B"\-0000`, `0" votes"`, `"2024-"000`, `General" x"`, `"$"#,##0.00`, `[$€-407]#,##0.00`,
		`"Yes";"Yes";"No"`, `"Yes";;"No"`, `"For";"Against";"Abstain";@`, `"X";;`, `"X"`, `0;-0;`, `0;-0;"-"`, `0;(0)`, `;;;`, `0;0;0;"text"`,
		`[Red]0;[Blue]-0`, `General;General;"none"`, `"Dr "@`, `0.00;@`, `"a;b"0`, `0\;0`,
		`[=1]"Ann";[=2]"Bob";"Cy"`, `[=1]"Ann";[=2]"Bob";General`, `[=1]"Ann";[=2]"Bob"`, `[=1]"Yes";"No"`, `[=0]"No";"Yes"`, `[=1]"Ann"`,
		`[=1]"Ann";"Bob";"Cy"`, `[>=3]"high";[<1]"low";0`, `[<>1]"other";"one"`, `"Ann";[=2]"Bob";"Cy"`, `[<=9999999]###-####;(###) ###-####`,
		`[Green][>1]0.0;[Red][<=1]0`, builtIn[37], builtIn[40], builtIn[41], builtIn[43], builtIn[44],
		"0.00E+00", "# ?/?", "#,##0,", `0.0,,"M"`,
	}
	dateFormats = []string{
		"yyyy-mm-dd", "dd/mm/yyyy", "m/d/yy", "d.m.yyyy", "d-mmm-yy", "mmmm d, yyyy", "ddd dd mmm", "dddd", `yyyy\-mm\-dd\ hh:mm:ss`, `yyyy-mm-dd"T"hh:mm`,
		"[$-409]d-mmm-yyyy;@", "hh:mm", "h:mm:ss", "h:mm AM/PM", "[h]:mm:ss", "mm:ss", "YYYY-MM-DD HH:MM", `yyyy"年"m"月"d"日"`,
	}
	numbers = []any{0, 1, 2, 3, -1, -2, 0.5, 2.5, -0.004, 1.005, 0.125, 999.999, 1234, -1234567.891, 100000000001, 123456789012345, "Ann", "007"}
	dates   = []any{45352, 45352.5, 45657.75, 36526.0423611111, 43890.9993055556, 0.25, "Ann"}
)

// grid makes a workbook with a row for each format, and a column for each value.
func grid(t *testing.T, formats []string, values []any, date1904 bool) *excelize.File {
	f := excelize.NewFile()
	must(t, f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &date1904}))
	must(t, f.SetColWidth("Sheet1", "A", "Z", 40))
	for i, code := range formats {
		from, to := Ref{1, i + 1}.String(), Ref{len(values), i + 1}.String()
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &code})
		must(t, err)
		must(t, f.SetSheetRow("Sheet1", from, &values))
		must(t, f.SetCellStyle("Sheet1", from, to, style))
	}
	return f
}

// Every cell is read as LibreOffice shows it, or else as stored and with a finding.
func TestAgainstLibreOffice(t *testing.T) {
	soffice, err := exec.LookPath("soffice")
	if err != nil || testing.Short() {
		t.Skip("needs LibreOffice's soffice, and a few seconds")
	}
	books := []struct {
		formats  []string
		values   []any
		date1904 bool
	}{{numberFormats, numbers, false}, {dateFormats, dates, false}, {dateFormats, dates, true}}
	dir := t.TempDir()
	// The filter's options ask for UTF-8, US English, and cells as they are shown.
	args := []string{"-env:UserInstallation=file://" + filepath.ToSlash(dir) + "/profile", "--headless", "--convert-to", "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"}
	for i, b := range books {
		args = append(args, fmt.Sprint(i, ".xlsx"))
		must(t, grid(t, b.formats, b.values, b.date1904).SaveAs(filepath.Join(dir, args[len(args)-1])))
	}
	convert := exec.CommandContext(t.Context(), soffice, args...)
	convert.Dir, convert.Env = dir, append(os.Environ(), "LC_ALL=en_US.UTF-8")
	if out, err := convert.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	var alike, asStored int
	for i, b := range books {
		data, err := os.ReadFile(filepath.Join(dir, fmt.Sprint(i, ".xlsx")))
		must(t, err)
		text, err := os.ReadFile(filepath.Join(dir, fmt.Sprint(i, ".csv")))
		must(t, err)
		theirs, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		must(t, err)
		ours, sheet := readAll(t, data)
		differing, renderer := 0, formats{date1904: b.date1904}
		for r, code := range b.formats {
			for c, value := range b.values {
				got, want := ours[r][c], theirs[r][c]
				stored, isText := value.(string)
				if !isText {
					stored, _ = plainNumber(fmt.Sprint(value))
				}
				if _, certain := renderer.apply(parseFormat(code), stored, !isText); certain {
					alike++
				} else {
					differing, want = differing+1, stored
				}
				if got != want {
					t.Errorf("%v in the format %s: read as %q, want %q", value, code, got, want)
				}
			}
		}
		if asStored += differing; differing != sheet.Unshown.Count {
			t.Errorf("%d cells are read as stored, and %d are reported", differing, sheet.Unshown.Count)
		}
	}
	if t.Logf("%d cells as LibreOffice shows them, %d as stored", alike, asStored); alike < 3*asStored {
		t.Error("too few cells are read as shown")
	}
}
