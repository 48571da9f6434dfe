package xlsx

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A Row is a row's cells, up to the last that has text.
type Row struct {
	Number int // from 1
	Cells  []string
	Hidden bool
}

// A Ref is the place of a cell, from 1.
type Ref struct{ Column, Row int }

// String reads "D3".
func (r Ref) String() string {
	name, _ := excelize.CoordinatesToCellName(r.Column, r.Row)
	return name
}

// An Area is a rectangle of cells.
type Area struct{ From, To Ref }

func (a Area) String() string { return a.From.String() + ":" + a.To.String() }

// A Finding counts the cells that have something in common, and keeps the first.
type Finding struct {
	Count  int
	First  Ref
	Detail string
}

func (f *Finding) add(at Ref, detail string) {
	if f.Count++; f.Count == 1 {
		f.First, f.Detail = at, detail
	}
}

// A Sheet is what a sheet holds besides the text of its cells.
type Sheet struct {
	HiddenColumns map[int]bool // from 1
	Merged        []Area
	Drawings      []Drawing

	Unshown  Finding // read as stored; the detail is the number format
	Missing  Finding // read as blank, since their text is not in the file
	Unsaved  Finding // formulas with no saved result, read as blank
	Errors   Finding // such as #REF!, which is the detail
	Pictures Finding // pictures in cells, read as [Picture]
}

// Picture is the text of a cell that holds a picture.
const Picture = "(picture)"

var errEnough = errors.New("no more rows are wanted")

// Read gives each row of a sheet to yield, until that returns false.
func (b *Book) Read(tab Tab, yield func(Row) bool) (*Sheet, error) {
	s := &Sheet{HiddenColumns: map[int]bool{}}
	number := 0
	err := b.walk(tab.part, func(d *xml.Decoder, e xml.StartElement) (err error) {
		switch e.Name.Local {
		case "col":
			s.readColumns(e)
		case "row":
			row := Row{Hidden: isTrue(attribute(e, "hidden"))}
			row.Number, _ = strconv.Atoi(cmp.Or(attribute(e, "r"), strconv.Itoa(number+1)))
			if row.Number <= number || row.Number > excelize.TotalRows {
				return fmt.Errorf("row %d comes after row %d", row.Number, number)
			}
			number = row.Number
			if row.Cells, err = b.readCells(d, s, number); err == nil && !yield(row) {
				return errEnough
			}
		case "mergeCell":
			var area Area
			from, to, _ := strings.Cut(attribute(e, "ref"), ":")
			if area.From, err = parseRef(from); err == nil {
				area.To, err = parseRef(cmp.Or(to, from))
			}
			s.Merged = append(s.Merged, area)
		case "drawing":
			s.Drawings, err = b.readDrawings(tab.part, attribute(e, "id"))
		case "extLst", "AlternateContent", "controls", "oleObjects":
			return d.Skip() // their anchors have elements called row and col too
		}
		return err
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, damaged(err)
	}
	return s, nil
}

func (s *Sheet) readColumns(e xml.StartElement) {
	width, err := strconv.ParseFloat(attribute(e, "width"), 64)
	if isTrue(attribute(e, "hidden")) || err == nil && width == 0 {
		from, _ := strconv.Atoi(attribute(e, "min"))
		to, _ := strconv.Atoi(attribute(e, "max"))
		for c := max(from, 1); c <= min(to, excelize.MaxColumns); c++ {
			s.HiddenColumns[c] = true
		}
	}
}

func parseRef(name string) (r Ref, err error) {
	r.Column, r.Row, err = excelize.CellNameToCoordinates(name)
	return r, err
}

func (b *Book) readCells(d *xml.Decoder, s *Sheet, row int) (cells []string, _ error) {
	column := 0
	err := children(d, func(e xml.StartElement) (err error) {
		if e.Name.Local != "c" {
			return d.Skip()
		}
		at := Ref{column + 1, row}
		if name := attribute(e, "r"); name != "" {
			if at, err = parseRef(name); err != nil {
				return err
			}
		}
		if at.Column <= column || at.Column > excelize.MaxColumns {
			return fmt.Errorf("the cells of row %d are out of order", row)
		}
		column = at.Column
		c, err := readCell(d, e)
		if text := b.show(c, at, s); text != "" {
			cells = append(append(cells, make([]string, column-1-len(cells))...), text)
		}
		return err
	})
	return cells, err
}
