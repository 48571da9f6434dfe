package agent

import (
	"context"
	"crypto/aes"
	"crypto/cipher"
	"encoding/binary"
	"io"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols"
	"github.com/tracemix/tmix/wire"
)

// Answer is [protocols.Party.Answer], which takes an exponentiation a row. With
// [Config.Checkpoints] it does that once, and keeps the answer encrypted under
// the seed. That gives nothing away: the seed opens the answer on the board too.
func (a *Agent) Answer(id wire.Hash) (*protocols.Answer, error) {
	if a.kept == nil || a.machine.Status(id.String()).State != protocols.Done {
		return a.party.Answer(id)
	}
	key := oracle.SeedFrom(a.store.Seed()).For(oracle.New("kept answer").With("query", id[:])).Stream("key").Bytes(32)
	block, err := aes.NewCipher(key)
	if err != nil {
		return nil, err
	}
	box, err := cipher.NewGCMWithRandomNonce(block)
	if err != nil {
		return nil, err
	}
	name := "answer-" + id.String()
	if file, err := a.kept.folder.Open(name); err == nil {
		sealed, _ := io.ReadAll(file) // what is damaged does not open
		file.Close()
		if plain, err := box.Open(nil, nil, sealed, nil); err == nil {
			return decodeAnswer(plain), nil
		}
	}
	answer, err := a.party.Answer(id)
	if err == nil && !a.kept.readOnly {
		_ = a.kept.folder.Write(context.Background(), name, func(w io.Writer) error {
			_, err := w.Write(box.Seal(nil, nil, encodeAnswer(answer), nil))
			return err
		})
	}
	return answer, err
}

// encodeAnswer gives every number one width, so that the length tells nothing.
func encodeAnswer(answer *protocols.Answer) []byte {
	data := binary.BigEndian.AppendUint32(nil, uint32(answer.Count))
	for _, class := range answer.Classes {
		data = binary.BigEndian.AppendUint16(data, uint16(class))
	}
	return data
}

func decodeAnswer(data []byte) *protocols.Answer {
	answer := &protocols.Answer{Count: int(binary.BigEndian.Uint32(data))}
	for data = data[4:]; len(data) > 0; data = data[2:] {
		answer.Classes = append(answer.Classes, int(binary.BigEndian.Uint16(data)))
	}
	return answer
}
