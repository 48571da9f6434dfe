// Command gen writes the amd64 kernels of packages field and edwards. Run it
// with go generate. Each routine is specified beside its Go declaration.
package main

import (
	"flag"
	"log"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	flag.Parse()
	build.ConstraintExpr("!purego")
	switch flag.Arg(0) {
	case "field":
		fieldRoutines()
	case "lanes":
		squareLanes()
		mulLanes()
		squareOctets()
		mulOctets()
	case "edwards":
		addNiels()
		addExtended()
		double()
		lookup()
		prefetch()
	case "quad":
		addNielsQuad()
		doubleQuad()
	case "octet":
		addNielsOctet()
		doubleOctet()
	default:
		log.Fatal("name a kernel: field, lanes, edwards, quad or octet")
	}
	build.Generate()
}

// begin starts a routine. Only the names and sizes of its parameters matter.
func begin(name, parameters string) {
	build.TEXT(name, 0, "func("+parameters+")")
}

// finishVectors ends a routine that used wide registers, which would slow what follows.
func finishVectors() {
	build.VZEROUPPER()
	build.RET()
}

// aligned returns room on the stack, at a multiple of alignment.
func aligned(size, alignment int) operand.Mem {
	address := build.GP64()
	build.LEAQ(build.AllocLocal(size+alignment).Offset(alignment-1), address)
	build.ANDQ(operand.I8(-alignment), address)
	return operand.Mem{Base: address}
}

func parameter(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

func pointer(name string) operand.Mem { return operand.Mem{Base: parameter(name)} }

// repeat runs body as often as the parameter n says, which is at least once.
func repeat(body func()) {
	n := parameter("n")
	build.Label("again")
	body()
	build.DECQ(n)
	build.JNE(operand.LabelRef("again"))
}
