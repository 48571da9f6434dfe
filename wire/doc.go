// Package wire defines the bytes that the parties of a mixnet exchange.
// docs/spec specifies them.
//
// Start with [Manifest], which fixes who takes part and on what terms. Each
// party holds a [Signer], and is known to the others by its [Identity].
// [Signer.Seal] turns a [Draft] into messages for the board, and a [History]
// turns the board's messages back into authentic posts, in one order that all
// readers share. What a post means is not this package's concern.
// [EncryptedRows] is the file that a sender hands to a submitter.
//
// Every decoder is strict: a value has one encoding, and any other is refused.
// Every format has a version, and one that this package does not know gives a
// [*VersionError].
package wire
