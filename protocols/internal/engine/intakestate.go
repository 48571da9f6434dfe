package engine

import (
	"slices"

	"github.com/tracemix/tmix/crypto/oracle"
)

func (in *intake) state(c *Codec) {
	Number(c, &in.closedAt)
	List(c, &in.concerns, c.Text)
	for _, party := range in.m.manifest.Submitters {
		from := in.submitters[party.Name]
		numbers(c, &from.rows, &from.signedOffAt)
		Hash(c, &from.digest)
	}
	in.rowsState(c)
	List(c, &in.losses, func(l *loss) {
		originState(c, &l.loser)
		c.Text(&l.winner)
	})
	Pointers(c, &in.withdrawals, func(w *withdrawal) {
		originState(c, &w.origin)
		c.Text(&w.reason)
		Numbers(c, &w.rows)
		Numbers(c, &w.replacements)
	})
	Map(c, &in.barred, func(mark *oracle.Transcript, rows *int) {
		Hash(c, mark)
		Number(c, rows)
	})
	if c.Holds(!in.closed()) && c.r != nil {
		for _, r := range in.counted() {
			in.byID[r.ID] = r
		}
	}
}

// rowsState codes the rows post by post, so that what they shared stays shared.
func (in *intake) rowsState(c *Codec) {
	var posts [][]*Entry
	for rest := in.rows; len(rest) > 0; {
		end := slices.IndexFunc(rest, func(r *Entry) bool { return r.origin != rest[0].origin })
		if end < 0 {
			end = len(rest)
		}
		posts, rest = append(posts, rest[:end]), rest[end:]
	}
	List(c, &posts, func(rows *[]*Entry) { postState(c, rows) })
	if c.r != nil {
		in.rows = slices.Concat(posts...)
	}
}

func postState(c *Codec, rows *[]*Entry) {
	var from *origin
	if c.r == nil {
		from = (*rows)[0].origin
	}
	originState(c, &from)
	var distinct []*Entry
	rejected, reasons := map[*Entry]int{}, map[string]string{}
	List(c, rows, func(r **Entry) {
		place, copied := rejected[*r]
		if c.Bool(&copied); copied {
			if Number(c, &place); c.r != nil && c.err == nil {
				*r = distinct[place]
			}
			return
		}
		if *r == nil {
			*r = &Entry{origin: from}
		}
		e := *r
		if e.state(c); e.Rejected != "" {
			rejected[e], distinct = len(distinct), append(distinct, e)
			e.Rejected = intern(reasons, e.Rejected)
		}
	})
}

func (e *Entry) state(c *Codec) {
	c.Text(&e.ID)
	c.Text(&e.Rejected)
	List(c, &e.Public, c.Text)
	List(c, &e.Parts, c.Bytes)
	Hash(c, &e.digest)
	Pointer(c, &e.mark, func(mark *oracle.Transcript) { Hash(c, mark) })
}

func originState(c *Codec, from **origin) {
	Pointer(c, from, func(o *origin) {
		c.Text(&o.submitter)
		Number(c, &o.position)
		Number(c, &o.counter)
	})
}
