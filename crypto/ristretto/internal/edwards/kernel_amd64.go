//go:build !purego

package edwards

import "github.com/tracemix/tmix/crypto/ristretto/internal/field"

//go:generate go run ../gen -out edwards_amd64.s edwards
//go:generate go run ../gen -out quad_amd64.s quad
//go:generate go run ../gen -out octet_amd64.s octet

// Each of these does what the method that calls it says.

//go:noescape
func addNielsADX(p *Extended, q *Niels, negate uint64)

//go:noescape
func addADX(p, q *Extended, twoD *field.Element)

//go:noescape
func doubleADX(p *Extended, n int)

//go:noescape
func lookupAVX2(q, table *Niels, n int, index, negate uint64)

//go:noescape
func addNielsAVX2(p *[4]field.Vector, q *[4]*Niels, negate *[4]uint64)

//go:noescape
func doubleAVX2(p *[4]field.Vector, n int)

//go:noescape
func addNielsIFMA(p *[4]field.Octet, q *[Lanes]*Niels, negate *[Lanes]uint64)

//go:noescape
func doubleIFMA(p *[4]field.Octet, n int)

// prefetch asks for q to be brought into the cache.
//
//go:noescape
func prefetch(q *Niels)
