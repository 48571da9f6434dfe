package paper

import (
	"math/big"

	"github.com/tracemix/tmix/crypto/oracle"
	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

// A sender has sealed a row, and may change it before it makes the proof.
type sender struct {
	*world
	*sealedRow
	secrets *senderSecrets
}

func (w *world) newSender(id string) *sender {
	return w.senderOf(id, cutIntoBlocks(oracle.NewSeed().Stream("salt").Bytes(wire.SaltBytes), []string{"a vote"}, w.manifest.Blocks()))
}

// senderOf encrypts any integers, whether or not they are a record.
func (w *world) senderOf(id string, blocks []*big.Int) *sender {
	secrets := w.machine.drawSenderSecrets(oracle.NewSeed(), blocks)
	return &sender{w, w.machine.seal([]Row{{ID: id, Public: []string{"0"}}}, []*senderSecrets{secrets})[0], secrets}
}

func (s *sender) spoilShare(server int) *sender {
	s.shares[(server+1)*shareSize-1] ^= 1
	return s
}

// send proves the row as it now is, even for plaintexts that are out of range.
func (s *sender) send() []byte {
	// The relation tests the range when it is declared, and keeps the pointers.
	values := make([]big.Int, len(s.secrets.plaintexts))
	for i, plaintext := range s.secrets.plaintexts {
		values[i].Set(plaintext)
		plaintext.SetInt64(0)
	}
	relation := s.machine.rowRelation(s.sealedRow, s.secrets)
	for i, plaintext := range s.secrets.plaintexts {
		plaintext.Set(&values[i])
	}
	var err error
	s.proof, err = relation.Prove(s.secrets.seed)
	s.must(err)
	return s.encode()
}

func (s *sender) encode() []byte { return engine.EncodeRow(s.id, s.public, s.fields()...) }
