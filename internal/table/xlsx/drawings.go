package xlsx

import (
	"encoding/xml"
	"fmt"

	"github.com/xuri/excelize/v2"
)

// A Drawing is a picture, a text box or a shape that lies over a sheet.
type Drawing struct {
	At      Ref // the cell of its top left corner
	Picture bool
}

func (b *Book) readDrawings(sheet, id string) (drawings []Drawing, _ error) {
	links, err := b.links(sheet)
	if err != nil {
		return nil, err
	}
	err = b.walk(links.withID(id).Target, func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "twoCellAnchor" && e.Name.Local != "oneCellAnchor" {
			return nil
		}
		var anchor struct {
			Column  int       `xml:"from>col"`
			Row     int       `xml:"from>row"`
			Picture *struct{} `xml:"pic"`
			Grouped *struct{} `xml:"grpSp>pic"`
			Chart   *struct{} `xml:"graphicFrame"`
		}
		if err := d.DecodeElement(&anchor, &e); err != nil || anchor.Chart != nil {
			return err
		}
		if anchor.Column < 0 || anchor.Column >= excelize.MaxColumns || anchor.Row < 0 || anchor.Row >= excelize.TotalRows {
			return fmt.Errorf("a drawing is at column %d of row %d", anchor.Column, anchor.Row)
		}
		drawings = append(drawings, Drawing{Ref{anchor.Column + 1, anchor.Row + 1}, anchor.Picture != nil || anchor.Grouped != nil})
		return nil
	})
	return drawings, err
}
