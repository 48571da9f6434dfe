// Package membership proves, in zero knowledge and in time that does not grow
// with the set, either of two things about Pedersen commitments:
//
//   - A commitment opens to some value in a set. Start with [SignValues].
//   - A value is opened by some commitment in a set. Start with
//     [SignCommitments].
//
// These are the single-prover proofs of Agrawal et al. (PoPETs 2024(2)); the
// first is due to Camenisch, Chaabouni and shelat. They need no board.
//
// The verifier signs each member once, under a key that it then forgets, and
// sends the signed set. The prover parses it against the members that it
// expects, which checks every signature. From then on, a proof shows knowledge
// of one of those signatures without telling which.
//
// # Trust
//
// A signer that keeps its key can prove anything. So verify only against a set
// that you signed yourself, or had from a signer whom you trust; never against
// one that the prover hands you. The prover need trust nobody.
//
// The context of a proof is any bytes that both sides agree on. A proof
// verifies for ever under its own context and under no other, so put a fresh
// challenge or a session's name in it.
//
// A refusal to prove tells the verifier that the statement is false, and a
// member hides only among those that the verifier cannot rule out. The
// arithmetic is variable-time, and look-ups follow the secret member.
//
// # Construction
//
// The verifier's key is X = ĝ^x, and v is the hash of a value. The paper proves
// equations between pairings. Here the prover sends a blinded signature A with
// Ā = A^x, which it can form without x. The verifier checks A ≠ 1 and
// e(A, X) = e(Ā, ĝ), and what is left is a Σ-proof in 𝔾.
//
// A value has the Boneh–Boyen signature σ = g^(1/(x+v)). For a commitment γ,
// the prover draws b, sends A = σ^b and Ā, and shows that it knows v, r and b:
//
//	γ = g^v·h^r        Ā = g^b·A^−v
//
// So A^(x+v) = g^b. Either b ≠ 0, and A^(1/b) is a signature on v, or the
// prover has found x = −v.
//
// A commitment has the BBS+ quasi-signature S = B^(1/(x+c)), where
// B = f·γ·h^r̂ = f·g^v·h^s, and c and r̂ are hashed from X and the set. For a
// public v, the prover draws b and d, sends D = B^d, A = S^(b·d) and Ā, and
// shows that it knows b, c, s and d′ = 1/d (Camenisch, Drijvers and Lehmann
// 2016):
//
//	Ā = D^b·A^−c        f·g^v = D^d′·h^−s
//
// Either b ≠ 0, and A^(d′/b) is a signature on v, or the prover has found
// x = −c. Each [Commitment] carries a proof that its maker can open it, which
// the signer checks: a signature on a point with a power of f in it would yield
// one on a value that nobody committed to.
//
// Soundness rests on q-SDH, random oracles and algebraic adversaries.
//
// A dishonest verifier has no freedom with which to tag a member. X and the
// members fix every signature, and the prover checks them all, in the
// subgroup, before it looks at its own; so whether it goes on does not depend
// on its secret. A and D are then uniform and independent, and Ā follows from
// A, whichever member was used. Anyone can simulate them, since each valid
// signature gives a pair (A, Ā) to raise to a random power. A Σ-proof of a false
// statement would give its secret away, so the prover never makes one.
//
// # Formats
//
// Each encoding is a version byte (1), a byte for its kind, and then points and
// scalars as package curve encodes them:
//
//	1  commitment             γ, Σ-proof
//	2  opening                v, r
//	3  signed values          X, signatures in order of v
//	4  signed commitments     X, signatures in order of γ's bytes
//	5  proof                  A, Ā, Σ-proof
//	6  reverse proof          A, Ā, D, Σ-proof
package membership
