package main

import "regexp"

// sources are the files in which received data is checked.
var sources = []string{
	"protocols/internal/engine/*.go",
	"protocols/internal/paper/*.go",
	"protocols/internal/threshold/*.go",
	"protocols/internal/threshold/proof/*.go",
	"crypto/sigma/*.go",
	"crypto/shuffle/*.go",
	"crypto/bb/*.go",
	"crypto/bbs/*.go",
	"crypto/internal/quasi/*.go",
	"crypto/curve/encoding.go",
	"crypto/curve/subgroup.go",
	"crypto/ristretto/decode.go",
	"crypto/ristretto/scalar.go",
	"crypto/residue/list.go",
	"crypto/residue/modulus.go",
}

// ownData matches those among them that read only what the machine saved itself.
var ownData = regexp.MustCompile(`(state|codec)\.go$`)

// alsoTestedIn lists, by package, the others whose tests exercise its checks.
var alsoTestedIn = map[string][]string{
	"protocols/internal/engine": {"protocols/internal/paper", "protocols/internal/threshold"},
}

var (
	// notVerifying matches the functions that only make posts, or report.
	notVerifying = regexp.MustCompile(`^Party\.|\.(Prove|ProveCommitment|attempt|sign|Encrypt|EncryptFor|Report|Inputs|Outputs|Request|Undecided|DescribeClasses|note)$`)

	// refusing matches a statement that makes the condition above it a check.
	refusing = regexp.MustCompile(`(?s)^return (.*, )?(false|\w+\.[eE]rr|err\w*|refusal)$` +
		`|^return (.*, )?(errors\.New|fmt\.Errorf|outOfTurn|badValue|halt|engine\.Blame|m\.passOver|&policy\.Refusal|\w+\.(fail|unmet|malformed))[({]` +
		`|^return nil, engine\.ErrNoClassFits$` +
		`|^\S*([eE]rr|verdicts\S+) = ((errors\.New|fmt\.Errorf|badValue)\(|errUnproved)` +
		`|^\S+\.Rejected = |^concerns = |^\w+\.[fF]ailIn\(|^m\.end\(.*(Refused|Denied|TooFewRows)`)

	// declaring matches the methods of sigma.Relation that add an equation, and
	// the call by which the threshold scheme demands one.
	declaring = regexp.MustCompile(`^r\.(Equal|Weighted|Rows|Links|ModEqual|ModWeighted|ModRows|KeysInG2)$|^in\.require$`)
)

// irregular lists, by function, the checks that have another form. Each is
// turned off by forcing the expression to the value given.
var irregular = map[string]map[string]bool{
	"engine.Machine.Read":         {"knownBasis": true, "err == nil": true, "in.verified": true},
	"engine.Machine.remembers":    {"m.Options.Verified(hash)": true},
	"engine.Machine.trusts":       {"m.rules.Quorum == 0": true, "post.Slot.Instance != Intake": true, "m.Options.Made(post)": true},
	"engine.Machine.judgeStep":    {"post.Basis == s.basis": true, "s.needed() == 0": true},
	"engine.Machine.advance":      {"s.Rotates": false, "m.blocker(in) != nil": false, "needed.State != Done": false},
	"engine.Machine.isLate":       {"s.Quorum > 0": true, "slices.Contains(s.Authors, slot.Author)": true},
	"engine.Machine.isClaim":      {"m.rules.Quorum > 0": true},
	"engine.Machine.isWithdrawal": {"m.manifest.Corrections": true},
	"engine.Machine.querySteps":   {"!m.manifest.Policy.Manual": true, "m.rules.Quorum == 0": true},
	"engine.Machine.sift":         {"m.remembers(mark(theRest))": true, "!m.remembers(mark(place))": true, "row.Err == nil": true},
	"engine.Machine.keep": {
		"m.unfinished[slot.Author] <= MaxUnfinishedEach": true,
		"m.manifest.Roles(slot.Author).Has(role)":        true,
		"size <= limit":    true,
		"m.follows(slot)":  true,
		"!m.isClaim(slot)": true,
		"!m.isLate(slot)":  true,
	},
	"engine.intake.signedOff":       {"at > 0": true, "at <= in.closedAt": true},
	"engine.DecodeRecord":           {`len(bytes.Trim(padded, "\x00")) == 0`: true},
	"paper.scheme.unpadShares":      {"err == nil": true, "gamma == gammas[i]": true},
	"paper.scheme.CheckRows":        {"all.Err == nil": true, "verdicts[i] != nil": false},
	"paper.joinBlocks":              {"block == nil": false, "block.Sign() < 0": false, "block.BitLen() > blockBits": false},
	"paper.mix.fixOutputs":          {"blocks[0] != nil": true},
	"paper.preparation.finish":      {"packed != nil": true},
	"threshold.trace.ReadKeys":      {"slices.Equal(kept.classes, x.Classes)": true},
	"threshold.trace.kept":          {"kept.querier == x.Report.Querier": true, "kept.kind == x.Kind": true},
	"threshold.trace.checkDelivery": {"err == nil": true},
	"threshold.scheme.passSteps":    {"err == nil": true},
	"threshold.scheme.CheckRows":    {"row.Err == nil": true},
	"proof.column.validate":         {"!c.checked": false},
	"proof.Setup.wrongValue":        {"!got.Equal(want[key])": false},
	"proof.Keys.CheckRows":          {"verdicts[i] == nil": true},
	"proof.claims.judge":            {"c.allHold()": true},
	"proof.logarithms.find":         {"!ok": false},
	"ristretto.decode": {
		"s[i].SetBytes(data[i*PointSize:])":   true,
		"s[i][0]":                             false,
		"wasSquare[i]":                        true,
		"t.Mul(a.X.Abs(), &a.Y).IsNegative()": false,
		"a.Y.IsZero()":                        false,
	},
	"sigma.VerifyEach":              {"!b.holds()": false},
	"sigma.batch.holds":             {"p.verify() == nil": true},
	"sigma.curveEquation.canJoin":   {"e.form == single": true},
	"sigma.modularEquation.canJoin": {"e.form == single": true},
	"curve.decodeCoordinates":       {"slices.Max(b[1:]) == 0": true},
	"curve.firstOutsideSubgroup":    {"subsetsInSubgroup(points)": true},
	"curve.firstFailing":            {"!points[i].IsInSubGroup()": false},
}

// batchResults are the functions whose last statement returns whether a batch holds.
var batchResults = []string{"sigma.batch.holds", "sigma.curveBatch.holds", "sigma.modularBatch.holds", "proof.chain.holds", "proof.claims.allHold"}

// cheatsOf returns, by package, the tests that play a cheat on an equation.
func cheatsOf(equation string) map[string]string {
	return map[string]string{
		"protocols/internal/paper":           `Cheats$/equation_"` + regexp.QuoteMeta(equation) + `"`,
		"protocols/internal/threshold/proof": `Cheats$/equation_"` + regexp.QuoteMeta(equation) + `"`,
		"crypto/shuffle":                     "^TestMatrixThatIsNoPermutation$",
	}
}

var (
	// catalogue matches those tests, whatever the equation.
	catalogue = regexp.MustCompile(`Cheats$|^TestMatrixThatIsNoPermutation$`)
	// accepted is what they print when a cheat passes every check.
	accepted = regexp.MustCompile(`the cheat went unnoticed|got error <nil>`)
)

// equivalents are the mutants that no test can kill, each with the reason.
var equivalents = map[string]string{
	"quasi.Verify: err != nil": "PairingCheck fails only for lists of unequal or no length, which it never gets, and then it also returns false",
}
