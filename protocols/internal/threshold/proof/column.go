package proof

import (
	"bytes"
	"fmt"
	"slices"
	"sync"

	"github.com/tracemix/tmix/crypto/ristretto"
)

// A column is a run of points. It rests as their encodings, and holds the
// points themselves from their first use until it is told to forget them.
type column struct {
	data []byte
	// logarithm gives each point's, for a plain column. It is nil for any other.
	logarithm func(i int) int

	mutex   sync.Mutex
	decoded []point
	checked bool
	err     error
}

func columnOf(points ...point) *column {
	return &column{data: ristretto.EncodePoints(points...), decoded: points}
}

func (c *column) len() int { return len(c.data) / size }

// points returns the points, which the caller must not change. The identity
// stands in for a bad encoding, which validate then reports.
func (c *column) points() []point {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.decoded == nil {
		var valid []bool
		c.decoded, valid = ristretto.ParseEach(c.data)
		if bad := slices.Index(valid, false); bad >= 0 {
			c.err = fmt.Errorf("point %d is not a canonical encoding", bad)
		}
		c.checked = true
	}
	return c.decoded
}

// validate decodes a received column, unless a use of it has done so.
func (c *column) validate() error {
	if !c.checked {
		c.points()
	}
	return c.err
}

// slice returns some of the points, without decoding or keeping the others.
func (c *column) slice(lo, hi int) []point {
	c.mutex.Lock()
	decoded := c.decoded
	c.mutex.Unlock()
	if decoded != nil {
		return decoded[lo:hi]
	}
	points, _ := ristretto.ParseEach(c.data[lo*size : hi*size])
	return points
}

func (c *column) forget() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.decoded = nil
}

// spare forgets the points of a long column, which must then be decoded again.
func (c *column) spare() {
	if isLong(c.len()) {
		c.forget()
	}
}

// detach copies the encodings out of a post's body, so that the body can be freed.
func (c *column) detach() { c.data = bytes.Clone(c.data) }

// power returns ∏ c[i]^x[i], in variable time.
func (c *column) power(x []scalar) point {
	if c.logarithm != nil {
		return expG(dot(scalarsOf(len(x), c.logarithm), x))
	}
	return ristretto.MultiExp(c.points(), x)
}

// lastPower is power for a column that will not be needed again.
func (c *column) lastPower(x []scalar) point {
	defer c.forget()
	return c.power(x)
}

// hasIdentity reports whether any of the encodings is the identity's.
func hasIdentity(data []byte) bool {
	for encoding := range slices.Chunk(data, size) {
		if [size]byte(encoding) == [size]byte{} {
			return true
		}
	}
	return false
}

// columnsOf cuts data into count columns of equal length.
func columnsOf(data []byte, count int) []*column {
	columns, each := make([]*column, count), len(data)/count
	for p := range columns {
		columns[p] = &column{data: data[p*each : (p+1)*each : (p+1)*each]}
	}
	return columns
}
