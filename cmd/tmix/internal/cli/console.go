package cli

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

// A Console is standard error. It keeps users' text from the terminal's
// controls, and the progress bar out of the way of lines. It is safe for
// concurrent use.
type Console struct {
	file *os.File
	// log, if set, formats lines as a log. Otherwise they are plain sentences.
	log atomic.Pointer[hclog.Logger]

	mu       sync.Mutex
	showBars bool
	bar      *progressbar.ProgressBar
	task     string
	warnings []string
	undo     func() // puts the terminal back, while a prompt has changed it
}

func newConsole(file *os.File) *Console {
	return &Console{file: file, showBars: IsTerminal(file) && os.Getenv("TERM") != "dumb"}
}

func IsTerminal(file *os.File) bool { return term.IsTerminal(int(file.Fd())) }

// useLog gives every line a time and a level, as text or as JSON.
func (c *Console) useLog(json bool) {
	log := hclog.New(&hclog.LoggerOptions{Output: c, Level: hclog.Trace, JSONFormat: json})
	c.log.Store(&log)
	c.mu.Lock()
	defer c.mu.Unlock()
	c.showBars = c.showBars && !json
}

// Say tells the user something, whatever the log level.
func (c *Console) Say(format string, args ...any) { c.line(hclog.Info, fmt.Sprintf(format, args...)) }

// Note says each of the lines.
func (c *Console) Note(lines ...string) {
	for _, line := range lines {
		c.line(hclog.Info, line)
	}
}

// Warn says each of the lines as a warning.
func (c *Console) Warn(lines ...string) {
	c.mu.Lock()
	c.warnings = append(c.warnings, lines...)
	c.mu.Unlock()
	for _, line := range lines {
		c.line(hclog.Warn, line)
	}
}

// Warnings returns all that [Console.Warn] has said.
func (c *Console) Warnings() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return append([]string{}, c.warnings...)
}

// fail says why the command ends. The message may have several lines.
func (c *Console) fail(message string) {
	if c.log.Load() != nil {
		c.line(hclog.Error, message)
		return
	}
	fmt.Fprintf(c, "tmix: %s\n", strings.TrimRight(message, "\n"))
}

func (c *Console) line(level hclog.Level, message string, pairs ...any) {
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
func (c *Console) logger(level hclog.Level) hclog.Logger {
	logger := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: level})
	logger.RegisterSink(&logSink{c, level})
	return logger
}

type logSink struct {
	console *Console
	least   hclog.Level
}

func (s *logSink) Accept(_ string, level hclog.Level, message string, pairs ...any) {
	if level >= s.least {
		s.console.line(level, message, pairs...)
	}
}

// Write prints whole lines above the progress bar.
func (c *Console) Write(lines []byte) (int, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.bar != nil {
		_ = c.bar.Clear()
		defer func() { _ = c.bar.RenderBlank() }()
	}
	_, err := io.WriteString(c.file, render.SafeLines(string(lines)))
	return len(lines), err
}

// Progress shows how far a task has come, on a terminal only. It suits
// [agent.Config.Progress].
func (c *Console) Progress(task string, done, total int) {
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

// EndProgress takes the bar off the terminal, which results may share.
func (c *Console) EndProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropBar()
}

func (c *Console) dropBar() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
	c.task, c.bar = "", nil
}

// restore leaves the terminal as it was found.
func (c *Console) restore() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.dropBar()
	c.showBars = false
	if c.undo != nil {
		c.undo()
	}
}

func (c *Console) onRestore(undo func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.undo = undo
}
