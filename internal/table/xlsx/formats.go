package xlsx

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// builtIn has the formats that a file gives only by number. The dates that
// vary with the reader's country are written year first.
var builtIn = map[int]string{
	0: "General", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 13: "# ??/??",
	14: "yyyy-mm-dd", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 18: "h:mm AM/PM", 19: "h:mm:ss AM/PM", 20: "hh:mm", 21: "hh:mm:ss",
	22: "yyyy-mm-dd hh:mm", 37: "#,##0 ;(#,##0)", 38: "#,##0 ;[Red](#,##0)", 39: "#,##0.00 ;(#,##0.00)", 40: "#,##0.00 ;[Red](#,##0.00)",
	41: `_(* #,##0_);_(* \(#,##0\);_(* "-"_);_(@_)`, 42: `_("$"* #,##0_);_("$"* \(#,##0\);_("$"* "-"_);_(@_)`,
	43: `_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)`, 44: `_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)`,
	45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0", 48: "##0.0E+0", 49: "@",
}

// formats are a workbook's number formats.
type formats struct {
	ofStyle  []*format
	date1904 bool
	scratch  *excelize.File // in whose first cell dates are written
}

func newFormats(file *excelize.File, date1904 *bool) *formats {
	all := &formats{date1904: date1904 != nil && *date1904}
	if file.Styles == nil || file.Styles.CellXfs == nil {
		return all
	}
	byID := map[int]*format{}
	for id, code := range builtIn {
		byID[id] = parseFormat(code)
	}
	if file.Styles.NumFmts != nil {
		for _, custom := range file.Styles.NumFmts.NumFmt {
			byID[custom.NumFmtID] = parseFormat(custom.FormatCode)
		}
	}
	for _, style := range file.Styles.CellXfs.Xf {
		id := 0
		if style.NumFmtID != nil {
			id = *style.NumFmtID
		}
		if byID[id] == nil {
			byID[id] = &format{code: fmt.Sprint("number ", id), numbers: []*section{{unknown: true}}}
		}
		all.ofStyle = append(all.ofStyle, byID[id])
	}
	return all
}

var general = parseFormat("General")

func (all *formats) of(style int) *format {
	if style < 0 || style >= len(all.ofStyle) {
		return general
	}
	return all.ofStyle[style]
}

// apply returns a value as its format shows it, if that is certain. A format
// that shows nothing is not applied, since a blank is a vote too.
func (all *formats) apply(f *format, stored string, isNumber bool) (shown string, ok bool) {
	switch {
	case f.plain || strings.TrimSpace(stored) == "":
		return stored, true
	case !isNumber && f.text == nil:
		return stored, true
	case !isNumber:
		return f.text.showText(stored)
	}
	x, _ := strconv.ParseFloat(stored, 64)
	s, signed := f.choose(x)
	switch {
	case s == nil || s.unknown:
		return "", false
	case s.units != "":
		shown, ok = all.showDate(s, x)
	default:
		shown, ok = s.showNumber(stored, signed)
	}
	return shown, ok && strings.TrimSpace(shown) != ""
}

const days1900To1904 = 1462

func (all *formats) showDate(s *section, x float64) (string, bool) {
	// excelize's own count from 1904 is wrong for times, so it is not told of it.
	if all.date1904 && s.isCalendar() && x >= 0 {
		x += days1900To1904
	}
	// Programs disagree on the days before March 1900, and none goes past 9999.
	const march1900, year10000 = 61, 2958466
	if x < 0 || x >= year10000 || x < march1900 && s.isCalendar() {
		return "", false
	}
	const sheet, cell = "Sheet1", "A1"
	stored := strconv.FormatFloat(x, 'f', -1, 64)
	var err error
	if all.scratch == nil {
		all.scratch = excelize.NewFile()
	}
	if s.style == 0 {
		s.style, err = all.scratch.NewStyle(&excelize.Style{CustomNumFmt: &s.code})
	}
	if err != nil || all.scratch.SetCellDefault(sheet, cell, stored) != nil || all.scratch.SetCellStyle(sheet, cell, cell, s.style) != nil {
		return "", false
	}
	shown, err := all.scratch.GetCellValue(sheet, cell)
	return shown, err == nil && shown != stored
}

// serial is a time as a workbook counts it, in days.
func (all *formats) serial(t time.Time) float64 {
	const unixEpoch, day = 25569, 86_400_000
	days := unixEpoch + float64(t.UnixMilli())/day
	if all.date1904 {
		return days - days1900To1904
	}
	return days
}
