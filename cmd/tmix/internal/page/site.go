package page

import "io"

// A Link is how a mirror stands with its board.
type Link string

const (
	CatchingUp Link = "catching-up"
	Following  Link = "following"
	Lost       Link = "lost"
	Ended      Link = "ended" // the log is whole, and its board is gone: a demo that is over
)

// Updates is how the front page keeps itself up to date. It is the value of
// the parameter "updates" in its address.
type Updates string

const (
	// InPlace changes only the words that differ. Without JavaScript, only a
	// small frame reloads, so that the reader keeps their place and their typing.
	InPlace Updates = ""
	// Reload loads the whole page again and again, and so leaves out the form.
	Reload Updates = "reload"
	// Off is for a reader who wants the page to keep still.
	Off Updates = "off"
)

// A Visit is what a page of the site shows besides the view.
type Visit struct {
	Link    Link
	Updates Updates
	Demo    bool
	// Shown is, for the ticker, the posts that the page around it has.
	Shown int
}

// Behind reports whether the board may have posts that the site lacks.
func (v *Visit) Behind() bool { return v.Link == CatchingUp || v.Link == Lost }

// WriteFront writes the site's front page.
func (v *View) WriteFront(w io.Writer, visit Visit) error {
	return templates.ExecuteTemplate(w, "front.html", sheet{View: v, Site: &visit})
}

// WriteTicker writes the frame that reloads itself where there is no JavaScript.
func (v *View) WriteTicker(w io.Writer, visit Visit) error {
	return templates.ExecuteTemplate(w, "ticker.html", sheet{View: v, Site: &visit})
}
