package wire

import "testing"

func allowance(party string, edit func(*Terms)) Allowance {
	terms := testTerms()
	edit(&terms)
	return must(NewManifest(terms, signer("org"))).Allowance(party)
}

// A server that loses every race posts t shuffles, an opening and a delivery in
// the mix, in the preparation, and in each query.
func TestAServersAllowanceCoversEveryLateStep(t *testing.T) {
	const rows, threshold, queries = 2_000_000, 2, 7
	var width int64
	got := allowance("ann", func(terms *Terms) {
		terms.Threshold, terms.Modulus, terms.MaxRows = threshold, nil, rows/2
		terms.Policy.Queriers[0].MaxQueries = queries
		width = int64(must(NewManifest(*terms, signer("org"))).Pieces())
	})
	pass := func(w int64) int64 { return (threshold*32*(w+8) + 32*w + 64) * rows }
	if least := pass(width) + (1+queries)*pass(1); got.Bytes < least || got.Bytes > least+least/20 {
		t.Errorf("the allowance is %d bytes, and the steps take %d", got.Bytes, least)
	}
}

func TestAllowancesAddUpAndDoNotOverflow(t *testing.T) {
	same := func(*Terms) {}
	if both, submitter := allowance("org", same), allowance("booth", same); both.Messages != submitter.Messages+1 || submitter.Messages != 101 {
		t.Errorf("an organiser who submits has %+v, and a submitter %+v", both, submitter)
	}
	if got := allowance("eve", same); got != (Allowance{}) {
		t.Errorf("a stranger has %+v", got)
	}
	largest := allowance("ann", func(terms *Terms) {
		terms.MaxRows, terms.RecordBytes, terms.Modulus = MaxRows, maxRecordBytes, append(terms.Modulus, terms.Modulus...)
		for i := range 300 {
			name := "q" + Hash{byte(i), byte(i >> 8)}.Short()
			terms.Queriers = append(terms.Queriers, signer(name).Identity())
			terms.Policy.Queriers = append(terms.Policy.Queriers, QuerierPolicy{Name: name, MaxQueries: NoLimit})
		}
	})
	if largest.Bytes != 1<<60 || largest.Messages <= 0 {
		t.Errorf("the largest mixnet gives %+v", largest)
	}
}
