package cli

import (
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tracemix/tmix/wire"
)

// ThresholdFlag is --threshold, which chooses between the two schemes.
type ThresholdFlag struct {
	value int
	flags *pflag.FlagSet
}

func (f *ThresholdFlag) AddFlag(flags *pflag.FlagSet) {
	f.flags = flags
	flags.IntVar(&f.value, "threshold", 0, "let any `T` of the servers mix and answer; more than half of them (default: the paper's scheme, which needs all)")
}

// For returns the threshold of a mixnet with so many servers, or 0 for the paper's scheme.
func (f *ThresholdFlag) For(servers int) (int, error) {
	switch least := servers/2 + 1; {
	case !f.flags.Changed("threshold"):
		return 0, nil
	case servers < wire.MinServers || servers > wire.MaxServers:
		return 0, fmt.Errorf("a mixnet has %d to %d servers, and not %d", wire.MinServers, wire.MaxServers, servers)
	case f.value < least || f.value > servers:
		return 0, fmt.Errorf("--threshold %d is out of range: for %d servers it is from %d to %d, since it must be more than half of them", f.value, servers, least, servers)
	}
	return f.value, nil
}
