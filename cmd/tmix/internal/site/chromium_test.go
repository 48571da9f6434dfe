package site

import (
	"context"
	"os"
	"os/exec"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
)

// No browser takes this long over one step unless something is wrong.
const patience = 2 * time.Minute

// axeVariable names the file axe.min.js, of the npm package axe-core. .ci/run
// sets it, and then a missing browser fails the test too.
const axeVariable = "TMIX_TEST_AXE"

// A browser is one tab of a headless Chromium.
type browser struct {
	t   *testing.T
	ctx context.Context
}

// startChromium also fails the test for any error on the browser's console,
// which is where it reports what the Content-Security-Policy blocks.
func startChromium(t *testing.T) *browser {
	path, err := exec.LookPath("chromium")
	switch {
	case testing.Short():
		t.Skip("-short starts no browser")
	case err != nil && os.Getenv(axeVariable) != "":
		t.Fatal(err)
	case err != nil:
		t.Skip("the browser test needs chromium on PATH")
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	ctx, stop := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	var listening sync.WaitGroup
	t.Cleanup(func() {
		closeTab()
		stop()
		listening.Wait()
	})
	if err := chromedp.Do(ctx); err != nil {
		t.Fatal(err)
	}
	messages := chromedp.Console(ctx)
	listening.Go(func() {
		for message, err := range messages {
			if err == nil && (message.Type == "error" || message.Type == chromedp.ConsoleException) {
				t.Errorf("the browser's console has: %s", message.Text)
			}
		}
	})
	return &browser{t, ctx}
}

func run[T any](b *browser, action chromedp.Action[T]) (T, error) {
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	return chromedp.Run(ctx, action)
}

func (b *browser) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	if _, err := run(b, chromedp.Steps(steps...)); err != nil {
		b.t.Fatal(err)
	}
}

// want checks that a JavaScript expression is true now.
func (b *browser) want(expression string) {
	b.t.Helper()
	if holds, err := run(b, chromedp.Evaluate[bool](expression)); err != nil || !holds {
		b.t.Errorf("want %s: %v", expression, err)
	}
}

// await polls from outside, which also works across loads and with scripts off.
func (b *browser) await(expression string) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(100 * time.Millisecond) {
		holds, err := run(b, chromedp.Evaluate[bool](expression))
		if err == nil && holds {
			return
		}
		if time.Now().After(deadline) {
			b.t.Fatalf("waited in vain for %s: %v", expression, err)
		}
	}
}

func (b *browser) turnScriptsOff() {
	b.t.Helper()
	if _, err := chromedp.Call(b.ctx, emulation.SetScriptExecutionDisabled, emulation.SetScriptExecutionDisabledParams{Value: true}); err != nil {
		b.t.Fatal(err)
	}
}

// checkAccess holds the page to all of axe-core's standard rules: wide and
// light, and then on a small phone and dark, where it must not scroll sideways.
func (b *browser) checkAccess() {
	b.t.Helper()
	axe, err := os.ReadFile(os.Getenv(axeVariable))
	if os.Getenv(axeVariable) == "" {
		b.t.Logf("skipping the accessibility check, since %s names no axe.min.js", axeVariable)
	} else if err != nil {
		b.t.Fatal(err)
	}
	b.do(chromedp.Evaluate[chromedp.Void](string(axe)))
	for scheme, width := range map[string]int64{"light": 1200, "dark": 320} {
		media := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}
		if _, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, media); err != nil {
			b.t.Fatal(err)
		}
		b.do(chromedp.EmulateViewport(width, 800))
		b.want(`document.documentElement.scrollWidth <= document.documentElement.clientWidth`)
		if axe == nil {
			continue
		}
		violations, err := run(b, chromedp.Evaluate[[]string](`axe.run().then((found) => found.passes.length == 0 ? ["no rule ran"] :
			found.violations.flatMap((rule) => rule.nodes.map((node) => rule.id + ": " + node.html + ": " + node.failureSummary)))`, chromedp.EvalAwaitPromise))
		if err != nil {
			b.t.Fatal(err)
		}
		for _, violation := range violations {
			b.t.Errorf("%s, %d wide: %s", scheme, width, violation)
		}
	}
}
