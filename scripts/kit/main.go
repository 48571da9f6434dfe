// Kit does for the scripts what a shell cannot: it finds free ports,
// makes certificates and ballots, and checks tmix's results against the plain
// table. The checks use none of tmix's code, so that a mistake there cannot
// cancel itself out. Start with [usage].
package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"strconv"
	"strings"

	"github.com/tracemix/tmix/internal/testcert"
)

const usage = `usage:
  kit addresses N          free addresses on loopback
  kit certificates DIR...  a new authority and a certificate, in each folder
  kit ballots FIRST LAST   these rows of a made-up table
  kit same WANT GOT        fail unless two CSV files have the same rows, in any order
  kit plain [--id COL] --public COLS [--record COLS] TABLE, and then:
    describe                       count the ballots
    inputs FILE                    check the input list
    outputs FILE                   check the outputs
    origins INPUTS OUTPUTS N NAME  write NAME.ask and NAME.want, for a trace out of up to N rows
    fates INPUTS OUTPUTS N NAME    the same and NAME.set, for a trace in
    audit REPORT QUERIES           check a JSON report, and print its revealed answer`

var errUsage = errors.New(usage)

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "FAIL:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	switch {
	case matches(args, "addresses", 1):
		return printAddresses(out, number(args[1]))
	case matches(args, "ballots", 2):
		return csv.NewWriter(out).WriteAll(makeBallots(number(args[1]), number(args[2])))
	case matches(args, "same", 2):
		return sameFiles(args[1], args[2])
	case len(args) > 1 && args[0] == "plain":
		return runPlain(args[1:], out)
	case len(args) > 1 && args[0] == "certificates":
		for _, dir := range args[1:] {
			if _, err := testcert.New(dir); err != nil {
				return err
			}
		}
		return nil
	}
	return errUsage
}

func runPlain(args []string, out io.Writer) error {
	e, args, err := readElection(args)
	switch {
	case err != nil:
		return err
	case matches(args, "describe", 0):
		_, err = fmt.Fprintf(out, "%d ballots, %d of them unique\n", len(e.ballots), len(e.unique(e.record)))
		return err
	case matches(args, "inputs", 1):
		return e.checkInputs(args[1])
	case matches(args, "outputs", 1):
		return e.checkOutputs(args[1])
	case matches(args, "origins", 4):
		return e.planOrigins(args[1], args[2], number(args[3]), args[4])
	case matches(args, "fates", 4):
		return e.planFates(args[1], args[2], number(args[3]), args[4])
	case matches(args, "audit", 2):
		return e.checkAudit(args[1], number(args[2]), out)
	}
	return errUsage
}

func matches(args []string, command string, operands int) bool {
	return len(args) == 1+operands && args[0] == command
}

// number is 0 for anything but a positive number.
func number(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return max(n, 0)
}

// printAddresses keeps below the ports that systems hand out unasked, so that
// nothing takes a node's port while that node is down.
func printAddresses(out io.Writer, n int) error {
	var free []string
	for tries := 0; len(free) < n; tries++ {
		listener, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", 20000+rand.IntN(12000)))
		if err == nil {
			defer listener.Close()
			free = append(free, listener.Addr().String())
		} else if tries > 100 {
			return err
		}
	}
	_, err := fmt.Fprintln(out, strings.Join(free, " "))
	return err
}

// makeBallots has what trips careless code: equal and blank records, commas,
// quotes, leading zeros, and text beyond ASCII.
func makeBallots(first, last int) [][]string {
	candidates := []string{"Alder", "Birch, Jr.", `"Red" Cedar`, "Épicéa", ""}
	rows := [][]string{{"booth", "voter", "vote", "mark"}}
	for i := first; i <= last; i++ {
		mark := ""
		if i%3 != 0 {
			mark = fmt.Sprintf("%05d", i)
		}
		rows = append(rows, []string{fmt.Sprint("B", 1+i%4), fmt.Sprintf("V-%04d, %d", i, i%7), candidates[i%len(candidates)], mark})
	}
	return rows
}
