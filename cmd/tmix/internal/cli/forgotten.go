package cli

import (
	"fmt"
	"regexp"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/wire"
)

var personalColumn = regexp.MustCompile(`(?i)(^|[\W_])(id|voter|elector|member|patient|e-?mail|name)(id)?($|[\W_])`)

// ForgottenID warns of record columns that look like the ids of a mixnet that has
// none. Left out of --id, they fall into the record, and are published with it.
func ForgottenID(sample *table.Table, terms wire.Terms) []string {
	columns, err := sample.Find(terms.Record...)
	if terms.IDColumn != "" || len(columns) < 2 || err != nil {
		return nil
	}
	// A few thousand rows tell as much as a million.
	rows := sample.Rows[:min(len(sample.Rows), 5000)]
	var suspects []string
	for i, c := range columns {
		values := map[string]bool{}
		for _, row := range rows {
			values[row.Pick([]int{c})[0]] = true
		}
		// In a small sample any column may have no repeats.
		telling := len(rows) >= 10 || c == 0 && len(rows) > 1 || personalColumn.MatchString(terms.Record[i])
		if telling && 10*len(values) >= 9*len(rows) {
			suspects = append(suspects, terms.Record[i])
		}
	}
	if suspects == nil {
		return nil
	}
	return []string{fmt.Sprintf("%s: there is no --id, and the record includes %s, where nearly every row has a value of its own: "+
		"if that identifies a person, it will be published beside the rest of the record; name it with --id, or leave it out with --record",
		sample.Name, view.QuoteSome(suspects))}
}
