package layout

// A rule says what some packages may import of ours. In a pattern, "x/..." stands
// for x and all beneath it.
type rule struct{ packages, mayImport string }

const (
	// What is above the board knows no scheme, and no group but to ask about the modulus.
	roles     = "agent querier board protocols protocols/policy wire crypto/residue "
	text      = "internal/alike internal/english internal/render internal/table "
	underTmix = "cmd/tmix/internal/"
	commands  = "@setup @hosting @serving @submitting @asking @auditing @trying "
	// Every part of protocols may hash, which is all that oracle does.
	belowSeam = "protocols/policy wire crypto/oracle internal/parallel "
)

// rules must cover every package, and the first that fits one decides. An @
// stands for underTmix.
var rules = []rule{
	// Only main sees the commands, and only they see cli.
	{"cmd/tmix", commands + "@cli @view crypto/residue"},
	{commands, roles + text + "@cli @view @paper @page @site @demo @bench"},
	{"@cli", roles + text + "@view"},
	{"@site", roles + text + "@view @page"},
	{"@page", roles + text + "@view @paper"},
	{"@demo", roles + text + "@view @paper"},
	{"@bench", roles + text + "crypto/curve crypto/oracle internal/parallel"},
	{"@view @paper", roles + text},

	{"querier", "agent board protocols protocols/policy wire internal/alike internal/english"},
	{"agent", "agent/internal/... board protocols protocols/policy wire crypto/oracle crypto/residue internal/alike internal/english internal/parallel"},
	{"agent/internal/home", "agent/internal/checkpoint wire"},
	{"agent/internal/checkpoint", "wire"},
	{"board", "wire internal/allowance"},

	// The engine knows no group, and neither scheme knows the other.
	{"protocols", belowSeam + "protocols/internal/engine protocols/internal/paper protocols/internal/threshold"},
	{"protocols/internal/paper", belowSeam + "protocols/internal/engine crypto/bb crypto/bbs crypto/curve crypto/elgamal " +
		"crypto/paillier crypto/pedersen crypto/residue crypto/shuffle crypto/sigma"},
	{"protocols/internal/threshold", belowSeam + "protocols/internal/engine protocols/internal/threshold/proof"},
	{"protocols/internal/threshold/proof", "crypto/oracle crypto/ristretto internal/parallel"},
	{"protocols/internal/engine", belowSeam + "internal/english"},
	{"protocols/policy", "protocols/internal/crowd wire"},
	{"protocols/internal/crowd", "internal/parallel"},

	{"wire", ""},
	{"crypto/...", "crypto/... internal/modular internal/parallel"},

	// Plumbing.
	{"internal/table/...", "internal/table/xlsx internal/alike internal/english"},
	{"internal/alike", "internal/english"},
	{"internal/allowance", "wire"},
	{"internal/english internal/modular/... internal/parallel internal/render", ""},

	// What serves only tests, and so stands in no rule above.
	{"internal/mixtest", roles + "internal/memboard internal/testkit"},
	{"internal/memboard", "board wire"},
	{"protocols/internal/enginetest", belowSeam + "protocols/internal/engine internal/testkit"},
	{"internal/doctest internal/layout internal/released internal/testcert internal/testkit internal/vector", ""},
	// Scripts judge the binary with none of its code.
	{"scripts/...", "internal/testcert"},
}

// Of other modules and the standard library, anything goes but this.
var (
	// A replay must reach the same verdicts anywhere, at any time.
	notInProtocols = "os/... net/... time/... math/rand/... github.com/nats-io/..."
	mayImportCobra = "cmd/tmix @cli " + commands
)
