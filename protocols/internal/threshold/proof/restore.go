package proof

import "fmt"

// Like [Restore], these trust their data to be what a checker once passed, and keep it.

// RestoreAnswerKey reverses [AnswerKey.Bytes].
func RestoreAnswerKey(data []byte) (*AnswerKey, error) {
	if len(data) != size {
		return nil, fmt.Errorf("%d bytes are no answer key", len(data))
	}
	return &AnswerKey{&column{data: data}}, nil
}

// Bytes returns the server's index, and then its columns.
func (c contribution) Bytes() []byte {
	data := append(make([]byte, 0, 1+len(c.columns)*len(c.columns[0].data)), byte(c.server))
	for _, column := range c.columns {
		data = append(data, column.data...)
	}
	return data
}

func restoreContribution(data []byte, columns int) (contribution, error) {
	if len(data)%(columns*size) != 1 {
		return contribution{}, fmt.Errorf("%d bytes are no %d columns of a server's", len(data), columns)
	}
	return contribution{int(data[0]), columnsOf(data[1:], columns)}, nil
}

// RestoreOpening reverses the Bytes of an opening of a list of that width.
func RestoreOpening(data []byte, width int) (*Opening, error) {
	c, err := restoreContribution(data, width)
	return &Opening{c}, err
}

// RestoreDelivery reverses the Bytes of a delivery.
func RestoreDelivery(data []byte) (*Delivery, error) {
	c, err := restoreContribution(data, 2)
	return &Delivery{c}, err
}
