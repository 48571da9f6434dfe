package proof

import "github.com/tracemix/tmix/crypto/ristretto"

// A senderClaim is the equation of a row's proof: g^response = commitment·C[0]^challenge.
type senderClaim struct {
	row                 int
	first, commitment   point
	challenge, response scalar
}

// falseClaims returns those that do not hold. If the batch fails, each is
// checked by itself. Halving it would be cheaper for one false claim, but a
// submitter could place them so that it cost many times more.
func falseClaims(claims []senderClaim) (failed []senderClaim) {
	if allHold(claims) {
		return nil
	}
	responses := vector(len(claims), func(i int, z *scalar) { *z = claims[i].response })
	for i, image := range ristretto.MulExpVarTime(nil, powers(ristretto.G(), responses)) {
		c := claims[i]
		if !image.Equal(ristretto.MultiExp([]point{c.commitment, c.first}, []scalar{scalarOf(1), c.challenge})) {
			failed = append(failed, c)
		}
	}
	return failed
}

func allHold(claims []senderClaim) bool {
	n := len(claims)
	points, exponents := make([]point, 2*n), append(secretWeights(n), make([]scalar, n)...)
	var response scalar
	for i := range claims {
		c, weight := &claims[i], &exponents[i]
		points[i], points[n+i] = c.commitment, c.first
		exponents[n+i].Multiply(weight, &c.challenge)
		response.MultiplyAdd(weight, &c.response, &response)
	}
	return multiExp(points, exponents).Equal(expG(response))
}
