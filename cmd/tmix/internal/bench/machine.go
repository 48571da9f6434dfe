package bench

import (
	"cmp"
	"math/big"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/tracemix/tmix/crypto/curve"
	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/crypto/residue"
	"github.com/tracemix/tmix/wire"
)

func describeMachine(o Options, manifest *wire.Manifest) *Result {
	return &Result{
		Rows: o.Rows, Servers: o.Servers, Threshold: o.Threshold, RecordBytes: manifest.RecordBytes,
		CPU:   cmp.Or(procValue("/proc/cpuinfo", "model name"), runtime.GOOS+"/"+runtime.GOARCH),
		Cores: runtime.GOMAXPROCS(0), Kernel: residue.Kernel(),
		ScalarMul: float64(timeScalarMul()) / float64(time.Microsecond),
	}
}

// procValue returns one line's value from a file that only Linux has, or nothing.
func procValue(path, key string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// timeScalarMul gives the CPU time of gnark-crypto's own G1 scalar multiplication,
// on fresh scalars. It takes the median of some rounds, to be rid of the warm-up.
func timeScalarMul() time.Duration {
	const rounds, each = 9, 1000
	stream, point := oracle.New("benchmark").Stream("scalars"), curve.G().Point()
	times := make([]time.Duration, rounds)
	for round := range times {
		var scalars []*big.Int
		for _, s := range stream.Scalars(each) {
			scalars = append(scalars, s.BigInt(new(big.Int)))
		}
		start, _ := usage()
		for _, s := range scalars {
			point.ScalarMultiplication(&point, s)
		}
		end, _ := usage()
		times[round] = (end - start) / each
	}
	slices.Sort(times)
	return times[rounds/2]
}
