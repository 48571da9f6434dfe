//go:build !amd64 || purego

package field

// Which of the assembly kernels can run.
const Accelerated, Wide = false, false

const noKernel = "field: no assembly in this build"

func mulADX(_, _, _ *Element)        { panic(noKernel) }
func squareADX(_, _ *Element, _ int) { panic(noKernel) }
func rootPowersAVX2(_, _ []Element)  { panic(noKernel) }
func rootPowersIFMA(_, _ []Element)  { panic(noKernel) }
