package paper

import (
	"math/big"

	"github.com/tracemix/tmix/protocols/internal/engine"
	"github.com/tracemix/tmix/wire"
)

const blockBits = 8 * wire.BlockBytes

// cutIntoBlocks returns salt ‖ record ‖ zeros, as big-endian integers.
func cutIntoBlocks(salt []byte, cells []string, count int) []*big.Int {
	padded := make([]byte, count*wire.BlockBytes)
	copy(padded[copy(padded, salt):], engine.EncodeRecord(cells))
	blocks := make([]*big.Int, count)
	for i := range blocks {
		blocks[i] = new(big.Int).SetBytes(padded[i*wire.BlockBytes:][:wire.BlockBytes])
	}
	return blocks
}

// joinBlocks returns what follows the salt, or nil if a block is out of range.
func joinBlocks(blocks []*big.Int) []byte {
	padded := make([]byte, len(blocks)*wire.BlockBytes)
	for i, block := range blocks {
		if block == nil || block.Sign() < 0 || block.BitLen() > blockBits {
			return nil
		}
		block.FillBytes(padded[i*wire.BlockBytes:][:wire.BlockBytes])
	}
	return padded[wire.SaltBytes:]
}
