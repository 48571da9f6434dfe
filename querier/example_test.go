package querier_test

import (
	"fmt"

	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/querier"
)

// A question can be planned on plain tables, to see what it could give away.
func ExampleLists_Plan() {
	tables := querier.Lists{
		Inputs: querier.Side{
			IDs: []string{"v1", "v2", "v3", "v4", "v5"}, Columns: []string{"booth"},
			Rows: [][]string{{"east"}, {"east"}, {"west"}, {"west"}, {"west"}},
		},
		Outputs: querier.Side{Columns: []string{"vote"}, Rows: [][]string{{"red"}, {"green"}, {"red"}, {"blue"}, {"red"}}},
	}
	plan, err := tables.Plan(querier.Question{
		Kind: policy.TraceOut,
		Ask:  []querier.Selector{{Column: "vote", Values: []string{"green"}}},
		By:   []string{"booth"},
	})
	if err != nil {
		panic(err)
	}
	fmt.Println("asked outputs:", plan.Asked, "classes of inputs:", plan.Classes)
	fmt.Println("the outputs' crowds:", policy.Analyse(5, []policy.Query{plan.Query}).Outputs)
	// Output:
	// asked outputs: [1] classes of inputs: [0 0 1 1 1]
	// the outputs' crowds: [5 2 5 5 5]
}
