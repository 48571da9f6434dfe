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
	case "edwards":
		addNiels()
		addExtended()
		double()
		lookup()
		prefetch()
	case "quad":
		addNielsQuad()
		doubleQuad()
	default:
		log.Fatal("name a kernel: field, lanes, edwards or quad")
	}
	build.Generate()
}

// begin starts a routine. Only the names and sizes of its parameters matter.
func begin(name, parameters string) {
	build.TEXT(name, 0, "func("+parameters+")")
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
