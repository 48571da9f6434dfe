package proof

import "github.com/tracemix/tmix/crypto/ristretto"

// A chain commits to the running products of e′: Z₀ = g, and Z_j = h^β_j·Z_(j−1)^e′_j.
type chain struct {
	z *column // Z₁, …, Z_n
	// The prover knows each Z_j, from Z₀ on, as g^ofG[j]·h^ofH[j]. So all its
	// powers are of those two bases, for which there are tables.
	ofG, ofH []scalar
}

func newChain(products, blinds []scalar) chain {
	c := chain{ofG: products, ofH: append([]scalar{{}}, blinds...)}
	c.z = &column{data: encodePowers(len(blinds), func(j int, ofG, ofH *scalar) { *ofG, *ofH = c.ofG[j+1], c.ofH[j+1] })}
	return c
}

// encodePowers returns the encodings of n points g^ofG·h^ofH, with the exponents that set gives each.
func encodePowers(n int, set func(j int, ofG, ofH *scalar)) []byte {
	data := make([]byte, 0, n*size)
	inChunks(n, func(lo, hi int) {
		ofH := make([]scalar, hi-lo)
		ofG := vector(hi-lo, func(j int, ofG *scalar) {
			set(lo+j, ofG, &ofH[j])
			ofG.Multiply(ofG, &half)
			ofH[j].Multiply(&ofH[j], &half)
		})
		data = append(data, squares(ristretto.MulExpVarTime(nil, powers(ristretto.G(), ofG), powers(baseH(), ofH)))...)
	})
	return data
}

func (c chain) betas(permuted []scalar) []scalar {
	return vector(len(permuted), func(j int, z *scalar) { z.Subtract(&c.ofH[j+1], z.Multiply(&c.ofH[j], &permuted[j])) })
}

// link returns Z_j.
func (c chain) link(j int) point {
	if j == 0 {
		return ristretto.G().Point()
	}
	return c.z.points()[j-1]
}

// split returns the places of e′ and of β in a shuffle's secrets, nonces or responses.
func (c chain) split(x []scalar) (permuted, betas []scalar) {
	n := c.z.len()
	return x[rowSecrets:][:n], x[rowSecrets+n:]
}

func (c chain) commit(nonces []scalar) []byte {
	permuted, betas := c.split(nonces)
	return encodePowers(len(betas), func(j int, ofG, ofH *scalar) {
		ofG.Multiply(&c.ofG[j], &permuted[j])
		ofH.MultiplyAdd(&c.ofH[j], &permuted[j], &betas[j])
	})
}

// holds checks all the links at once, each under a secret weight.
func (c chain) holds(commitments []point, challenge scalar, responses []scalar) bool {
	defer c.z.forget()
	n := c.z.len()
	if n == 0 {
		return true
	}
	permuted, betas := c.split(responses)
	weights := secretWeights(n)
	// Each Z but the last stands in two links: as the value of one, and a base of the next.
	ofZ := vector(n, func(j int, z *scalar) {
		z.Multiply(&weights[j], &challenge)
		if j+1 < n {
			z.Subtract(z, new(scalar).Multiply(&weights[j+1], &permuted[j+1]))
		}
	})
	fixed := ristretto.Product(expG(dot(weights[:1], permuted[:1])), exp(baseH().Point(), dot(weights, betas)))
	return ristretto.Product(ristretto.MultiExp(commitments, weights), c.z.power(ofZ)).Equal(fixed)
}
