// Package proof is the mathematics of the threshold scheme: its keys, its
// encryption, the pass and the answers. It knows nothing of the log. Start
// with [Setup], which yields the [Keys].
//
// A maker takes a context and a seed, and returns a post's fields, the same
// ones every time. The context must bind the mixnet, the instance, the step,
// the prover and all that the step builds on. The seed is the party's for the
// whole mixnet, never one derived for a step.
//
// A checker takes the same context and the fields, which it neither changes
// nor keeps. If trusted is set, that very post has passed before, and only its
// shape is checked. An error is the fault of the post's author.
//
// Each equation about a list is checked by multi-exponentiations of its own. That
// keeps the hashed weights short, which joining the equations would not, and lets
// a column be freed as soon as it has been used.
//
// The specification is docs/spec/threshold-scheme.md and threshold-proofs.md.
// Servers and rows are given here by their index, from 0, where it numbers
// both from 1.
package proof
