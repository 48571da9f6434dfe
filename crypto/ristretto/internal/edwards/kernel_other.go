//go:build !amd64 || purego

package edwards

import "github.com/tracemix/tmix/crypto/ristretto/internal/field"

const noKernel = "edwards: no assembly in this build"

func addNielsADX(*Extended, *Niels, uint64)                        { panic(noKernel) }
func addADX(_, _ *Extended, _ *field.Element)                      { panic(noKernel) }
func doubleADX(*Extended, int)                                     { panic(noKernel) }
func lookupAVX2(_, _ *Niels, _ int, _, _ uint64)                   { panic(noKernel) }
func addNielsAVX2(*[4]field.Vector, *[4]*Niels, *[4]uint64)        { panic(noKernel) }
func addNielsIFMA(*[4]field.Octet, *[Lanes]*Niels, *[Lanes]uint64) { panic(noKernel) }
func doubleIFMA(*[4]field.Octet, int)                              { panic(noKernel) }
func doubleAVX2(*[4]field.Vector, int)                             { panic(noKernel) }
func prefetch(*Niels)                                              {}
