package site

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/tracemix/tmix/cmd/tmix/internal/page"
	"github.com/tracemix/tmix/cmd/tmix/internal/paper"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

func says(selector, text string) string {
	return fmt.Sprintf(`document.querySelector(%q).innerText.includes(%q)`, selector, text)
}

func stillTyping(text string) string {
	return fmt.Sprintf(`document.activeElement.id == "code" && document.activeElement.value == %q`, text)
}

func TestBrowserFollowsALiveElection(t *testing.T) {
	b, e := startChromium(t), newElection(t)
	e.Submit(ballots())
	e.readOn()
	receipt := e.receipt("v2")

	b.do(chromedp.Navigate(e.url))
	b.want(says("h1", title) + "&&" + says(".verdict", "Waiting for north.") + "&&" + says("[aria-current]", "Taking rows"))
	b.checkAccess()

	// A voter reaches the form by keyboard, and is half way through a receipt.
	for range 20 {
		if there, _ := run(b, chromedp.Evaluate[bool](stillTyping(""))); !there {
			b.do(chromedp.KeyEvent(kb.Tab))
		}
	}
	b.do(chromedp.KeyEvent(receipt[:9]))
	// A screen reader's place is a node, which must outlive the updates.
	b.do(chromedp.Evaluate[chromedp.Void](`places = [...document.querySelectorAll("h2, #parties td, .figures a")]; 0`))

	e.Close()
	e.Serve()
	e.trace(querier.Question{Kind: policy.TraceIn, Ask: []querier.Selector{{Values: []string{"v2"}}}, By: []string{"vote"}, Proof: protocols.ByLabel})
	e.readOn()
	b.await(says("#queries", "court asked for the vote of input v2."))
	b.want(says("#tally", "66.7%") + "&&" + says("[role=status]", "Passed.") + `&& document.title.endsWith("Passed")`)
	b.want(`document.querySelector("#tally rect").getBoundingClientRect().width > 0`)

	e.link.Store(page.Lost)
	b.await(says("#top", "This mirror has lost the board."))
	b.want(stillTyping(receipt[:9]) + `&& places.every((node) => node.isConnected)`)
	b.checkAccess()

	b.do(chromedp.KeyEvent(receipt[9:] + kb.Enter))
	b.await(says("h1", "Counted") + `&& document.readyState == "complete"`)
	b.want(says(".verdict", "was asked about by court"))
	b.checkAccess()

	facts := page.Gather(e.Audit(), view.NewAudit(e.Audit()), nil)
	facts.Paper = &page.Paper{Name: "paper.csv", Records: paper.Of(e.Manifest.Record, "vote", [][]string{{"Amber"}, {"Green"}})}
	audit := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _ = facts.View().WriteAudit(w) }))
	defer audit.Close()
	b.do(chromedp.Navigate(audit.URL), chromedp.Click(chromedp.CSS("summary")))
	b.want(says("h1", "the paper disagrees") + "&&" + says("#paper", "no paper record"))
	b.checkAccess()
}

func TestBrowserWithoutJavaScript(t *testing.T) {
	b, e := startChromium(t), newElection(t)
	e.Submit(ballots())
	e.readOn()
	receipt := e.receipt("v0")
	ticker := func(text string) string {
		return fmt.Sprintf(`document.querySelector("iframe").contentDocument.body.innerText.includes(%q)`, text)
	}

	b.turnScriptsOff()
	b.do(chromedp.Navigate(e.url), chromedp.Focus(chromedp.ID("code")), chromedp.KeyEvent(receipt[:9]))
	b.want(ticker("Taking rows") + "&& !" + ticker("Bring the page"))
	e.Close()
	e.Serve()
	e.readOn()
	b.await(ticker("Passed") + "&&" + ticker("Bring the page"))
	b.want(stillTyping(receipt[:9]))
	b.do(chromedp.KeyEvent(receipt[9:] + kb.Enter))
	b.await(says("h1", "Counted"))
}
