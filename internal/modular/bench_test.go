package modular

import (
	"math/big"
	"testing"
)

func BenchmarkRing(b *testing.B) {
	for _, s := range subjects(randomModulus(2048)) {
		x := randomBelow(s.modulus, 1)
		z, y, encoded := s.from(x), s.from(x), x.Bytes()
		out := make([]byte, len(s.modulus.Bytes()))
		run := func(name string, operation func()) {
			b.Run(s.name+"/"+name, func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					operation()
				}
			})
		}
		run("Mul", func() { s.Mul(z, z, y) })
		run("Square", func() { s.Square(z, z) })
		run("SetBytes", func() { s.SetBytes(z, encoded) })
		run("FillBytes", func() { s.FillBytes(out, z) })
	}
}

// BenchmarkMathBig is the yardstick: a product and a division modulo N².
func BenchmarkMathBig(b *testing.B) {
	n := randomModulus(2048)
	modulus := mul(n, n)
	z, y := randomBelow(modulus, 1), randomBelow(modulus, 2)
	var product, quotient big.Int
	for b.Loop() {
		quotient.QuoRem(product.Mul(z, y), modulus, z)
	}
}
