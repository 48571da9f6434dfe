package bench

import (
	"strings"
	"testing"
)

func TestPhasesAreChosen(t *testing.T) {
	const first = "keys,encrypt,check inputs,mix"
	for want, o := range map[string]Options{
		first + ",trace in,preparation,trace out,label proof,count,audit":  {},
		first + ",trace in,preparation,trace out,labels again,count,audit": {Threshold: 2},
		first:                                  {Phases: []string{"mix"}},
		first + ",trace in,count,audit":        {Phases: []string{"audit", "count", "trace-in"}},
		first + ",preparation,trace out,count": {Threshold: 2, Phases: []string{"count"}},
		`there is no phase "labels-again": choose among mix,trace-in,trace-out,label-proof,count,audit`: {Phases: []string{"labels-again"}},
	} {
		p, err := o.plan()
		got := strings.Join(p.phases(), ",")
		if p.Audit {
			got += ",audit"
		}
		if err != nil {
			got = err.Error()
		}
		if got != want {
			t.Errorf("%+v gives %s", o, got)
		}
	}
}
