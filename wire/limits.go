package wire

// The limits of every mixnet.
const (
	MinServers = 2
	MaxServers = 16
	MaxRows    = 1 << 24 // rows in one mix
	MaxBlocks  = 32      // blocks in one record
	MaxClasses = 4096    // classes in one query
	BlockBytes = 216     // plaintext in one Paillier ciphertext
	SaltBytes  = 16      // random bytes that precede each record
	PieceBytes = 30      // plaintext in one group element of the threshold scheme

	// MaxMessage is the size that no message on the board exceeds. It leaves
	// room for NATS headers within a stock server's limit of 1 MiB.
	MaxMessage = chunkBytes + 1024

	// NoLimit, in a QuerierPolicy, lifts a limit.
	NoLimit = -1
)

const (
	maxRecordBytes   = MaxBlocks*BlockBytes - SaltBytes
	maxPieces        = (maxRecordBytes + PieceBytes - 1) / PieceBytes
	maxTitleBytes    = 256
	minModulusBits   = 2048
	maxModulusBits   = 4096
	maxEnrolled      = 4096 // submitters, and likewise queriers
	maxColumns       = 4096 // public columns, and likewise record columns
	maxColumnBytes   = 1024
	maxNameBytes     = 64 // a party's name, an instance or a step
	maxManifestBytes = 1 << 20
	maxFields        = 16384

	// chunkBytes is how much of a body one message carries.
	chunkBytes = 512 << 10

	// maxUnfinished is how many posts of one author may await chunks at once.
	maxUnfinished = 64
)

// maxPost returns the size of the largest body that a post may have. It is a
// loose bound that grows with the rows that the manifest admits: enough for a
// ciphertext and a commitment for each block of each row, and then some.
func (m *Manifest) maxPost() int64 {
	perRow := int64(8*len(m.Modulus)*(m.Blocks()+1) + 8192)
	return 64<<20 + m.mostRows()*perRow
}

// maxUnfinishedBytes bounds the summed sizes of one author's unfinished posts.
func (m *Manifest) maxUnfinishedBytes() int64 { return 2 * m.maxPost() }

// mostRows returns the length that the input list cannot exceed.
func (t *Terms) mostRows() int64 {
	return min(MaxRows, int64(len(t.Submitters))*int64(t.MaxRows))
}
