package edwards

import "github.com/tracemix/tmix/crypto/ristretto/internal/field"

// Lanes is how many points are worked on side by side.
const Lanes = 8

// A gang works on up to eight points in step, in the form that suits the processor.
type gang struct {
	octets  [4]field.Octet
	vectors [2][4]field.Vector
	points  []Extended
	form    form
}

type form int

const (
	asPoints  form = iota
	inVectors      // four at a time, in about the time of two and a half
	inOctets       // all at once, in about the time of one and a half
)

// addends holds a point for each lane, and whether to subtract it.
type addends struct {
	points [Lanes]*Niels
	negate [Lanes]uint64
}

func addendsOf(points *[Lanes]Niels) (a addends) {
	for lane := range points {
		a.points[lane] = &points[lane]
	}
	return a
}

func (p *Extended) coordinates() [4]*field.Element {
	return [4]*field.Element{&p.X, &p.Y, &p.Z, &p.T}
}

// start begins work on points, which are stale until read brings them back.
func (g *gang) start(points []Extended) {
	g.points, g.form = points, asPoints
	switch {
	case field.Wide && len(points) > 1:
		g.form = inOctets
		for lane := range points {
			for i, x := range points[lane].coordinates() {
				g.octets[i].Set(lane, x)
			}
		}
	case field.Accelerated && len(points) > 2:
		g.form = inVectors
		for lane := range points {
			for i, x := range points[lane].coordinates() {
				g.vectors[lane/4][i].Set(lane%4, x)
			}
		}
	}
}

// read brings one point up to date, and returns it.
func (g *gang) read(lane int) *Extended {
	p := &g.points[lane]
	for i, x := range p.coordinates() {
		switch g.form {
		case inOctets:
			g.octets[i].Get(lane, x)
		case inVectors:
			g.vectors[lane/4][i].Get(lane%4, x)
		}
	}
	return p
}

func (g *gang) readAll() {
	for lane := range g.points {
		g.read(lane)
	}
}

// add is [Extended.AddNiels] in each lane.
func (g *gang) add(a *addends) {
	for idle := len(g.points); idle < Lanes; idle++ {
		a.points[idle] = a.points[0] // it must read something
	}
	switch g.form {
	case inOctets:
		addNielsIFMA(&g.octets, &a.points, &a.negate)
	case inVectors:
		for lo := 0; lo < len(g.points); lo += 4 {
			addNielsAVX2(&g.vectors[lo/4], (*[4]*Niels)(a.points[lo:]), (*[4]uint64)(a.negate[lo:]))
		}
	default:
		for lane := range g.points {
			g.points[lane].AddNiels(a.points[lane], a.negate[lane])
		}
	}
}

// double is [Extended.Double] in each lane.
func (g *gang) double(n int) {
	if n == 0 {
		return
	}
	switch g.form {
	case inOctets:
		doubleIFMA(&g.octets, n)
	case inVectors:
		for lo := 0; lo < len(g.points); lo += 4 {
			doubleAVX2(&g.vectors[lo/4], n)
		}
	default:
		for lane := range g.points {
			g.points[lane].Double(n)
		}
	}
}

var gangs Pool[gang]

// inGangs has work change the points eight at a time, from lo on.
func inGangs(points []Extended, work func(lo int, g *gang)) {
	room, giveBack := gangs.Borrow(1)
	defer giveBack()
	g := &room[0]
	for lo := 0; lo < len(points); lo += Lanes {
		g.start(points[lo:min(lo+Lanes, len(points))])
		work(lo, g)
		g.readAll()
	}
}

func setIdentity(points []Extended) {
	for i := range points {
		points[i] = Identity()
	}
}
