package main

import "regexp"

// sources are the files in which received data is checked.
var sources = []string{
	"protocols/*.go",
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

// leftOut pins the bytes, so it would fail for any mutant that changes a proof,
// whether or not a cheat got through.
const leftOut = "protocols/vector_test.go"

var (
	// notVerifying matches the functions that only make posts, or report.
	notVerifying = regexp.MustCompile(`^Party\.|\.(Prove|ProveCommitment|attempt|sign|Encrypt|Report|Inputs|Outputs|Request|Undecided|DescribeClasses|note)$`)

	// refusing matches a statement that makes the condition above it a check.
	refusing = regexp.MustCompile(`(?s)^return (.*, )?(false|\w+\.err|err\w*|refusal)$` +
		`|^return (.*, )?(errors\.New|fmt\.Errorf|outOfTurn|badValue|halt|&policy\.Refusal|\w+\.(fail|unmet|malformed))[({]` +
		`|^return nil, ErrNoClassFits$` +
		`|^\S*(err|verdicts\S+) = ((errors\.New|fmt\.Errorf|badValue)\(|errUnproved)` +
		`|^\S+\.Rejected = |^concerns = |^\w+\.failIn\(|^bisect\(|^m\.end\(.*Refused`)

	// declaring matches the methods of sigma.Relation that add an equation, and
	// the call by which the threshold scheme demands one.
	declaring = regexp.MustCompile(`^r\.(Equal|Weighted|Rows|Links|ModEqual|ModWeighted|ModRows|KeysInG2)$|^in\.require$`)
)

// irregular lists, by function, the checks that have another form. Each is
// turned off by forcing the expression to the value given.
var irregular = map[string]map[string]bool{
	"protocols.Machine.Read":        {"knownBasis": true, "err == nil": true, "in.verified": true},
	"protocols.Machine.trusts":      {"o.Verified(post.Running)": true, "post.Slot.Step != stepRows": true, "o.Made(post)": true},
	"protocols.Machine.judgeStep":   {"post.Basis == in.basis": true},
	"protocols.Machine.unpadShares": {"err == nil": true, "gamma == rows[i].gammas[server]": true},
	"protocols.Machine.checkRows":   {"all.err == nil": true, "verdicts[i] != nil": false},
	"protocols.Machine.keep": {
		"m.unfinished[slot.Author] <= maxUnfinishedEach":        true,
		"m.manifest.Roles(slot.Author).Has(roleFor(slot.Step))": true,
		"size <= m.maxBody(slot.Step)":                          true,
		"m.follows(slot)":                                       true,
	},
	"protocols.intake.judgeRows":   {"errors.Join(verdicts...) == nil": true},
	"protocols.intake.signedOff":   {"at > 0": true, "at <= in.closedAt": true},
	"protocols.decodeRecord":       {`len(bytes.Trim(padded, "\x00")) == 0`: true},
	"protocols.joinBlocks":         {"block == nil": false, "block.Sign() < 0": false, "block.BitLen() > blockBits": false},
	"protocols.mix.fixOutputs":     {"blocks[0] != nil": true},
	"protocols.preparation.finish": {"packed != nil": true},
	"proof.column.validate":        {"!c.checked": false},
	"proof.Setup.wrongValue":       {"!got.Equal(want[key])": false},
	"proof.Keys.CheckRows":         {"verdicts[i] == nil": true},
	"proof.claims.judge":           {"c.allHold()": true},
	"proof.logarithms.find":        {"!ok": false},
	"ristretto.decode": {
		"s[i].SetBytes(data[i*PointSize:])":   true,
		"s[i][0]":                             false,
		"wasSquare[i]":                        true,
		"t.Mul(a.X.Abs(), &a.Y).IsNegative()": false,
		"a.Y.IsZero()":                        false,
	},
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
		"protocols":                          `Cheats$/equation_"` + regexp.QuoteMeta(equation) + `"`,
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
