package agent

import (
	"testing"
	"time"
)

func TestACheckpointIsSavedWhenItPays(t *testing.T) {
	saved := work{100 * time.Second, 100 << 20}
	for name, c := range map[string]struct {
		news  work
		pays  bool
		quiet time.Duration
	}{
		"nothing new":      {work{}, false, 101 * time.Second},
		"a small post":     {work{time.Millisecond, 1000}, false, 101 * time.Second},
		"a slow one":       {work{time.Second, 1000}, true, 101 * time.Second},
		"a flood of junk":  {work{time.Millisecond, 1 << 20}, true, 101 * time.Second},
		"a whole new pass": {work{40 * time.Second, 40 << 20}, true, time.Second},
	} {
		s := saving{done: work{saved.Time + c.news.Time, saved.Bytes + c.news.Bytes}, saved: saved, cost: time.Second}
		if s.pays() != c.pays || s.quiet() != c.quiet {
			t.Errorf("%s: it pays: %t, after %s; want %t, after %s", name, s.pays(), s.quiet(), c.pays, c.quiet)
		}
	}
}
