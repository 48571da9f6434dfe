package agent

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tracemix/tmix/internal/alike"
	"github.com/tracemix/tmix/internal/parallel"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// A Review says what posting a batch would do, on the board as it was last read.
type Review struct {
	// Earlier rows are on the board already, and New ones would be posted.
	// Those of the latter that would be rejected say why.
	Earlier, New []protocols.Submitted
	// Begins is the length of the longest earlier table with which this one
	// begins, where ids are random. [Agent.Submit] would count those rows twice.
	Begins int
	// Doubles pairs a new id with another that differs from it only in outer
	// spaces or invisible characters. Nobody could tell the two apart, and both would count.
	Doubles [][2]string
	// LookAlikes and Groups are those in which a new row has a part.
	LookAlikes []LookAlikes
	Groups     []Group
	// Refusal is the [ErrRefused] that posting would give, and SignOffRefusal likewise.
	Refusal, SignOffRefusal error
}

// Review looks for the mistakes that the mixnet's rules let through, and that
// cannot be undone once posted. Call it first. It posts nothing, and does not wait.
func (a *Agent) Review(b Batch) (*Review, error) {
	if err := a.checkRole(wire.Submitter); err != nil {
		return nil, err
	}
	r, resumes := new(Review), false
	var err error
	if b.Encrypted != nil {
		if err = a.reviewFile(r, b.Encrypted); err == nil && b.Last {
			resumes, err = a.isSpooled(b.Encrypted)
		}
	} else if b.Rows != nil {
		resumes, err = a.reviewTable(r, b)
	}
	if err != nil {
		return nil, err
	}
	if len(r.New) > 0 {
		r.Refusal = a.checkRoom(len(r.New))
		r.compare(a.config.Manifest, acceptedRows(a.machine))
	}
	switch {
	case !b.Last || a.standing().SignedOff:
	case a.intakeClosed():
		r.SignOffRefusal = refused("intake was closed before %s signed off", a.name)
	case !resumes:
		r.SignOffRefusal = a.checkNothingLeft()
	}
	return r, nil
}

// reviewTable reports whether posting would finish an interrupted run.
func (a *Agent) reviewTable(r *Review, b Batch) (resumes bool, err error) {
	tag, rows := a.tableTag(b.Rows), b.Rows
	if file, err := a.spooled(tag); err != nil {
		return false, err
	} else if file != nil {
		return true, a.reviewFile(r, file)
	}
	if !b.Again {
		if r.Earlier, rows = a.divideTable(tag, rows); len(rows) == 0 {
			return false, nil
		}
	}
	if r.Begins = a.begins(rows); b.OnlyNew && r.Begins > 0 {
		start := new(Review)
		if resumes, err = a.reviewTable(start, Batch{Rows: rows[:r.Begins]}); err != nil {
			return false, err
		}
		r.Earlier, r.New, rows = start.Earlier, start.New, rows[r.Begins:]
	}
	r.New = slices.Grow(r.New, len(rows))
	for i, row := range rows {
		if len(row.Public) != len(a.config.Manifest.Public) {
			return false, fmt.Errorf("row %d: %w", i+1, row.Check(a.config.Manifest))
		}
		r.New = append(r.New, protocols.Submitted{ID: row.ID, Public: row.Public, Submitter: a.name})
	}
	return resumes, nil
}

func (a *Agent) reviewFile(r *Review, file wire.RowParts) error {
	d, err := a.divide(file)
	if err != nil {
		return err
	}
	r.Earlier = d.posted
	return d.eachUnposted(func(rows [][]byte) (int, error) {
		r.New = append(r.New, a.clearText(rows)...)
		return len(rows), nil
	})
}

func (a *Agent) isSpooled(file wire.RowParts) (bool, error) {
	tag, err := fileTag(file)
	if err == nil {
		file, err = a.spooled(tag)
	}
	return file != nil, err
}

// clearText returns what anyone can read of encrypted rows.
func (a *Agent) clearText(unposted [][]byte) []protocols.Submitted {
	return parallel.Map(len(unposted), func(i int) protocols.Submitted {
		row := protocols.Submitted{Submitter: a.name}
		// In either scheme a row starts with what is posted in the clear.
		fields, err := wire.DecodeFields(unposted[i])
		if err != nil || len(fields) <= len(a.config.Manifest.Public) {
			row.Rejected = "malformed"
			return row
		}
		row.ID = string(fields[0])
		for c := range a.config.Manifest.Public {
			row.Public = append(row.Public, string(fields[1+c]))
		}
		return row
	})
}

// compare holds the new rows against those that are accepted, and each other.
func (r *Review) compare(manifest *wire.Manifest, rows []protocols.Submitted) {
	firstNew, byID := len(rows), map[string]int32{}
	for i, row := range rows {
		byID[row.ID] = int32(i)
	}
	rows = slices.Grow(rows, len(r.New))
	for i, row := range r.New {
		switch first, taken := byID[row.ID]; {
		case row.Rejected != "":
		case taken && row.ID != "":
			r.New[i].Rejected = fmt.Sprintf("repeated id: %s has a row with it first", rows[first].Submitter)
		default:
			byID[row.ID], rows = int32(len(rows)), append(rows, row)
		}
	}
	groups := groupsOf(manifest, rows, firstNew)
	var sameIDs [][]int
	if manifest.IDColumn != "" {
		sameIDs = alikeIDs(rows)
	}
	r.LookAlikes = lookAlikes(manifest, rows, sameIDs, groups, firstNew)
	r.Groups = slices.DeleteFunc(slices.Concat(groups...), func(g Group) bool { return g.New == 0 })
	for _, set := range sameIDs {
		first := map[string]string{}
		for _, i := range set {
			bare := strings.TrimSpace(alike.Invisible.Key(rows[i].ID))
			if other, seen := first[bare]; !seen {
				first[bare] = rows[i].ID
			} else if i >= firstNew {
				r.Doubles = append(r.Doubles, [2]string{rows[i].ID, other})
			}
		}
	}
}
