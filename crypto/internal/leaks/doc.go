// Package leaks has only a test. It replays the stage-2 proofs of DB-SM and
// DB-RSM as Agrawal et al. print them (PoPETs 2024(2)), and links every row
// whose answer is "no" to its partner, from what the querier is sent.
//
// That is why a tmix server only ever proves a true statement; see
// docs/spec/paper-scheme.md. Start with TestFailingProofsLinkRows, and run it with
//
//	go test -v ./crypto/internal/leaks
package leaks
