package main

import (
	"context"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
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
	for i, output := range outputs {
		if output.Unreadable {
			unreadable = append(unreadable, i)
		}
	}
	err = a.printListing(listOutputs(source.manifest, outputs))
	if unreadable != nil {
		a.console.warn(counted(len(unreadable), "unreadable output") + ", for which the sender encrypted something other than a record: row " + listRows(unreadable))
	}
	return err
}

func listOutputs(manifest *wire.Manifest, outputs []protocols.Output) listing {
	return listing{append([]string{"row"}, manifest.Record...), len(outputs), func(i int) []string {
		record := outputs[i].Record
		if outputs[i].Unreadable {
			record = slices.Repeat([]string{unreadableCell}, len(record))
		}
		return append([]string{rowNumber(i)}, record...)
	}}
}

// rowNumber returns a row's number for people, who count from 1.
func rowNumber(row int) string { return strconv.Itoa(row + 1) }

func listRows(rows []int) string {
	return listSome(len(rows), 10, func(i int) string { return rowNumber(rows[i]) })
}
