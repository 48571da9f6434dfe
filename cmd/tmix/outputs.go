package main

import (
	"context"
	"slices"
	"strconv"

	"github.com/spf13/cobra"
)

// unreadableCell stands in every cell of an output that holds no record.
const unreadableCell = "(unreadable)"

func newOutputsCommand(a *app) *cobra.Command {
	var from string
	var wait bool
	cmd := &cobra.Command{
		Use:     "outputs",
		Short:   "Verify the mix, and print what came out",
		GroupID: groupInspect,
		Args:    takes(0, 0),
		RunE:    a.run(func(ctx context.Context, _ []string) error { return a.outputs(ctx, from, wait) }),
	}
	addFromFlag(cmd, &from)
	cmd.Flags().BoolVar(&wait, "wait", false, "wait for the mix to end")
	return cmd
}

func (a *app) outputs(ctx context.Context, from string, wait bool) error {
	source, err := a.openSource(from)
	if err != nil {
		return err
	}
	outputs, err := a.readOutputs(ctx, source, wait)
	if err != nil {
		return err
	}
	var unreadable []int
	err = a.printTable(append([]string{"row"}, source.manifest.Record...), len(outputs), func(i int) []string {
		record := outputs[i].Record
		if outputs[i].Unreadable {
			unreadable, record = append(unreadable, i), slices.Repeat([]string{unreadableCell}, len(record))
		}
		return append([]string{rowNumber(i)}, record...)
	})
	if unreadable != nil {
		a.console.warn(counted(len(unreadable), "unreadable output") + ", for which the sender encrypted something other than a record: row " + listRows(unreadable))
	}
	return err
}

// rowNumber returns a row's number for people, who count from 1.
func rowNumber(row int) string { return strconv.Itoa(row + 1) }

func listRows(rows []int) string {
	return listSome(len(rows), 10, func(i int) string { return rowNumber(rows[i]) })
}
