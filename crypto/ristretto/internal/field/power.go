package field

// rootChain raises to (p − 5)/8 = 2²⁵² − 3. Power 0 is the number itself. Step k
// makes power k+1: it squares one power some times, and multiplies by another.
// The comments count the ones in the exponent so far.
var rootChain = [...]struct{ from, squarings, times int }{
	{0, 1, 0},   // 2
	{1, 2, 1},   // 4
	{2, 1, 0},   // 5
	{3, 5, 3},   // 10
	{4, 10, 4},  // 20
	{5, 5, 3},   // 25
	{6, 25, 6},  // 50
	{7, 50, 7},  // 100
	{8, 25, 6},  // 125
	{9, 125, 9}, // 250
	{10, 2, 0},  // 250, a zero and a one
}

// rootPower sets z to x^((p−5)/8).
func (z *Element) rootPower(x *Element) {
	powers := [len(rootChain) + 1]Element{*x}
	for k, step := range rootChain {
		next := &powers[k+1]
		next.squareTimes(&powers[step.from], step.squarings)
		next.Mul(next, &powers[step.times])
	}
	*z = powers[len(rootChain)]
}

// InvertAll sets each z[i] to 1/x[i], with one exponentiation for all. No x[i]
// may be zero, and the lists must not overlap.
func InvertAll(z, x []Element) {
	product := One
	for i := range x {
		z[i] = product
		product.Mul(&product, &x[i])
	}
	var inverse, cube Element // p − 2 = 8·(p − 5)/8 + 3
	inverse.rootPower(&product)
	inverse.squareTimes(&inverse, 3)
	inverse.Mul(&inverse, cube.Square(&product).Mul(&cube, &product))
	for i := len(x) - 1; i >= 0; i-- {
		z[i].Mul(&z[i], &inverse)
		inverse.Mul(&inverse, &x[i])
	}
}

// Lanes is how many roots [InvSqrts] takes at once.
const Lanes = 16

// InvSqrts is SQRT_RATIO_M1(1, x) of RFC 9496, up to its sign, in place for at
// most Lanes elements. A square other than zero becomes √(1/x), and is reported.
// Zero stays, and anything else becomes √(√−1/x).
func InvSqrts(x []Element) (wasSquare [Lanes]uint64) {
	var roots [Lanes]Element
	switch {
	case Wide && len(x) > 1:
		rootPowersIFMA(roots[:], x)
	case Accelerated && len(x) > 2: // fewer are quicker one by one
		for lo := 0; lo < len(x); lo += Lanes / 2 {
			rootPowersAVX2(roots[lo:], x[lo:min(lo+Lanes/2, len(x))])
		}
	default:
		for i := range x {
			roots[i].rootPower(&x[i])
		}
	}
	for i := range x {
		// x·root² is a fourth root of 1, or zero.
		var unit, t Element
		root := &roots[i]
		unit.Square(root).Mul(&unit, &x[i])
		minusOne, minusI := t.Add(&unit, &One).IsZero(), t.Add(&unit, &SqrtMinusOne).IsZero()
		x[i] = *root.SetIf(t.Mul(root, &SqrtMinusOne), minusOne|minusI)
		wasSquare[i] = unit.Equal(&One) | minusOne
	}
	return wasSquare
}
