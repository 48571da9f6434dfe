package agent

import (
	"time"

	"github.com/tracemix/tmix/board"
	"github.com/tracemix/tmix/protocols"
)

const (
	readingTask = "reading the log"
	// A log that is read sooner than this is not worth a bar.
	longRead = 300 * time.Millisecond
)

// A meter tells [Config.Progress] of one task at a time: the first pass over the
// log, and from then on whichever instance had the last post.
type meter struct {
	report func(task string, done, total int)
	source board.Source

	began    time.Time
	messages int
	caughtUp bool

	task  string // unless it has been shown to be done
	total int
}

func (m *meter) show(task string, done, total int) {
	m.report(task, done, total)
	if m.task, m.total = task, total; done >= total {
		m.task = ""
	}
}

// rest takes back the task, of which nothing more will be heard for now.
func (m *meter) rest() {
	if m.task != "" {
		m.show(m.task, m.total, m.total)
	}
}

// message is called before each is verified.
func (m *meter) message() {
	if m.messages++; m.began.IsZero() {
		m.began = time.Now()
	}
	if m.caughtUp || time.Since(m.began) < longRead {
		return
	}
	switch source := m.source.(type) {
	case interface{ Progress() (done, total int) }:
		if done, total := source.Progress(); total > 0 {
			m.show(readingTask, min(done, total-1), total)
		}
	case interface{ Health() board.Health }:
		m.show(readingTask, m.messages-1, m.messages+int(source.Health().Unread))
	}
}

// endPass ends the bar of a pass over the log, which may have stopped short.
func (m *meter) endPass(caughtUp bool) {
	if m.caughtUp = m.caughtUp || caughtUp; m.task == readingTask {
		m.rest()
	}
}

func (m *meter) instance(status protocols.Status) {
	switch title := protocols.InstanceTitle(status.Instance); {
	case m.task == readingTask || status.Instance == protocols.Intake:
	case status.State == protocols.Running || status.State == protocols.Done:
		m.show(title, status.Posted, status.Posts)
	case m.task == title: // it has failed, or is followed no further
		m.rest()
	}
}
