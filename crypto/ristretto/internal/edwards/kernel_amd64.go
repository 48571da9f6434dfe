//go:build !purego

package edwards

import "github.com/tracemix/tmix/crypto/ristretto/internal/field"

//go:generate go run ../gen -out edwards_amd64.s edwards

// Each of these does what the method that calls it says.

//go:noescape
func addNielsADX(p *Extended, q *Niels, negate uint64)

//go:noescape
func addADX(p, q *Extended, twoD *field.Element)

//go:noescape
func doubleADX(p *Extended, n int)

//go:noescape
func lookupAVX2(q, table *Niels, n int, index, negate uint64)

// prefetch asks the cache for the point that starts with an element.
//
//go:noescape
func prefetch(element *field.Element)
