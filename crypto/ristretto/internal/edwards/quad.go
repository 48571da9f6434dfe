package edwards

import "github.com/tracemix/tmix/crypto/ristretto/internal/field"

// Lanes is how many points are worked on side by side.
const Lanes = 4

// A quad works on up to four points in step. With AVX2 that takes about as long
// as it would for two and a half, so it keeps fewer than three as they are.
type quad struct {
	points      []Extended
	coordinates [4]field.Vector
	inVectors   bool
}

// addends holds a point for each lane, and whether to subtract it.
type addends struct {
	points [Lanes]*Niels
	negate [Lanes]uint64
}

// start begins work on points, which are stale until read brings them back.
func (q *quad) start(points []Extended) {
	q.points, q.inVectors = points, field.Accelerated && len(points) > 2
	if q.inVectors {
		for lane := range points {
			p := &points[lane]
			for i, x := range [...]*field.Element{&p.X, &p.Y, &p.Z, &p.T} {
				q.coordinates[i].Set(lane, x)
			}
		}
	}
}

// read brings one point up to date, and returns it.
func (q *quad) read(lane int) *Extended {
	p := &q.points[lane]
	if q.inVectors {
		p.X.SetLane(&q.coordinates[0], lane)
		p.Y.SetLane(&q.coordinates[1], lane)
		p.Z.SetLane(&q.coordinates[2], lane)
		p.T.SetLane(&q.coordinates[3], lane)
	}
	return p
}

func (q *quad) readAll() {
	for lane := range q.points {
		q.read(lane)
	}
}

// add is [Extended.AddNiels] in each lane.
func (q *quad) add(a *addends) {
	if !q.inVectors {
		for lane := range q.points {
			q.points[lane].AddNiels(a.points[lane], a.negate[lane])
		}
		return
	}
	if len(q.points) < Lanes { // the idle lane must read something
		idle := *a
		idle.points[Lanes-1] = a.points[0]
		a = &idle
	}
	addNielsAVX2(&q.coordinates, &a.points, &a.negate)
}

// double is [Extended.Double] in each lane.
func (q *quad) double(n int) {
	if !q.inVectors {
		for lane := range q.points {
			q.points[lane].Double(n)
		}
	} else if n > 0 {
		doubleAVX2(&q.coordinates, n)
	}
}

// inQuads has work change the points four at a time, from lo on.
func inQuads(points []Extended, work func(lo int, q *quad)) {
	q := new(quad)
	for lo := 0; lo < len(points); lo += Lanes {
		q.start(points[lo:min(lo+Lanes, len(points))])
		work(lo, q)
		q.readAll()
	}
}

func setIdentity(points []Extended) {
	for i := range points {
		points[i] = Identity()
	}
}
