package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tracemix/tmix/internal/render"
)

// A console is standard error. It keeps users' text from the terminal's
// controls, and the progress bar out of the way of lines. It is safe for
// concurrent use.
type console struct {
	file *os.File
	// log, if set, formats lines as a log. Otherwise they are plain sentences.
	log atomic.Pointer[hclog.Logger]

	mu       sync.Mutex
	showBars bool
	bar      *progressbar.ProgressBar
	task     string
	undo     func() // puts the terminal back, while a prompt has changed it
}

func newConsole(file *os.File) *console {
	return &console{file: file, showBars: isTerminal(file) && os.Getenv("TERM") != "dumb"}
}

func isTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// useLog gives every line a time and a level, as text or as JSON.
func (c *console) useLog(json bool) {
	log := hclog.New(&hclog.LoggerOptions{Output: c, Level: hclog.Trace, JSONFormat: json})
	c.log.Store(&log)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.showBars = c.showBars && !json
}

// say tells the user something, whatever the log level.
func (c *console) say(format string, args ...any) { c.line(hclog.Info, fmt.Sprintf(format, args...)) }

// note says each of the lines.
func (c *console) note(lines ...string) {
	for _, line := range lines {
		c.line(hclog.Info, line)
	}
}

// warn says each of the lines as a warning.
func (c *console) warn(lines ...string) {
	for _, line := range lines {
		c.line(hclog.Warn, line)
	}
}

// fail says why the command ends. The message may have several lines.
func (c *console) fail(message string) {
	if c.log.Load() != nil {
		c.line(hclog.Error, message)
		return
	}
	fmt.Fprintf(c, "tmix: %s\n", strings.TrimRight(message, "\n"))
}

func (c *console) line(level hclog.Level, message string, pairs ...any) {
	message = render.Safe(message)
	safe := make([]any, len(pairs))
	for i, value := range pairs {
		switch safe[i] = value; value.(type) {
		case string, error, fmt.Stringer:
			safe[i] = render.Safe(fmt.Sprint(value))
		}
	}
	if log := c.log.Load(); log != nil {
		(*log).Log(level, message, safe...)
		return
	}
	if level >= hclog.Warn {
		message = "warning: " + message
	}
	for i := 0; i+1 < len(safe); i += 2 {
		message += fmt.Sprintf("; %v: %v", safe[i], safe[i+1])
	}
	fmt.Fprintln(c, message)
}

// logger returns the console as a logger for the libraries.
func (c *console) logger(level hclog.Level) hclog.Logger {
	logger := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: level})
	logger.RegisterSink(&logSink{c, level})
	return logger
}

type logSink struct {
	console *console
	least   hclog.Level
}

func (s *logSink) Accept(_ string, level hclog.Level, message string, pairs ...any) {
	if level >= s.least {
		s.console.line(level, message, pairs...)
	}
}

// Write prints whole lines above the progress bar.
func (c *console) Write(lines []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		defer func() { _ = c.bar.RenderBlank() }()
	}
	_, err := io.WriteString(c.file, render.SafeLines(string(lines)))
	return len(lines), err
}

// progress shows how far a task has come, on a terminal only. It suits
// [agent.Config.Progress].
func (c *console) progress(task string, done, total int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.task != task || done >= total || c.bar != nil && c.bar.GetMax() != total {
		c.dropBar()
	}
	if !c.showBars || done >= total {
		return
	}
	if c.bar == nil {
		c.task, c.bar = task, progressbar.NewOptions(total,
			progressbar.OptionSetWriter(c.file), progressbar.OptionSetDescription(render.Safe(task)),
			progressbar.OptionSetWidth(24), progressbar.OptionShowCount(), progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetRenderBlankState(true))
	}
	_ = c.bar.Set(done)
}

// endProgress takes the bar off the terminal, which results may share.
func (c *console) endProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropBar()
}

func (c *console) dropBar() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	c.task, c.bar = "", nil
}

// restore leaves the terminal as it was found.
func (c *console) restore() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropBar()
	c.showBars = false
	if c.undo != nil {
		c.undo()
	}
}

func (c *console) onRestore(undo func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.undo = undo
}
