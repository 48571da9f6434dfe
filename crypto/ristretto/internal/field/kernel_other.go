//go:build !amd64 || purego

package field

// Accelerated says whether the assembly kernels can run.
const Accelerated = false

const noKernel = "field: no assembly in this build"

func mulADX(_, _, _ *Element)               { panic(noKernel) }
func squareADX(_, _ *Element, _ int)        { panic(noKernel) }
func rootPowers(*[Lanes]Element, []Element) { panic(noKernel) }
