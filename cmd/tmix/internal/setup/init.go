package setup

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tracemix/tmix/cmd/tmix/internal/cli"
	"github.com/tracemix/tmix/cmd/tmix/internal/view"
	"github.com/tracemix/tmix/internal/table"
	"github.com/tracemix/tmix/protocols/policy"
	"github.com/tracemix/tmix/wire"
)

type initFlags struct {
	servers, submitters, queriers []string
	policy, sample, modulus       string
	columns                       cli.ColumnFlags
}

func InitCommand(a *cli.App) *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init --server PUB... --submitter PUB... --querier PUB... --policy FILE --sample TABLE",
		Short: "Write the manifest of a new mixnet (organiser)",
		Long: `Write and sign the manifest, which fixes the parties, the columns and the policy
for good. It goes to --manifest, and never overwrites one.

PUB is a party's identity.pub, or the folder that holds it. The sample gives the
column names and the default record size; none of its rows goes in.`,
		Example: `  tmix init --home org --server a.pub b.pub c.pub --submitter station.pub \
    --querier court.pub --policy policy.toml --sample ballots.csv --id voter --public booth`,
		GroupID: cli.GroupSetUp,
		Args:    cli.Takes(0, 0),
		RunE:    func(*cobra.Command, []string) error { return initMixnet(a, &f) },
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&f.servers, "server", nil, "the mix-servers' `identities`, in mixing order")
	flags.StringArrayVar(&f.submitters, "submitter", nil, "the `identities` that may post rows")
	flags.StringArrayVar(&f.queriers, "querier", nil, "the `identities` that may ask what the policy allows")
	flags.StringVar(&f.policy, "policy", "", "the policy, a TOML `file`")
	flags.StringVar(&f.sample, "sample", "", "a `table` with the columns of those that will be submitted")
	flags.StringVar(&f.modulus, "modulus", "", "a `file` with N, in decimal or as an RSA public key in PEM (default: RSA-2048)")
	f.columns.AddFlags(flags, 10)
	return cmd
}

func initMixnet(a *cli.App, f *initFlags) error {
	switch {
	case f.sample == "":
		return errors.New("--sample is missing: a table gives the names of the columns")
	case f.policy == "" && f.queriers != nil:
		return errors.New("--policy is missing: without one, no querier may ask anything")
	}
	path := a.ManifestPath()
	if err := cli.CheckDestination(path, false); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%w, and a manifest is never overwritten; name another with --manifest", err)
	} else if err != nil {
		return err
	}
	sample, err := a.ReadTable(f.sample, f.columns.Table)
	if err != nil {
		return err
	}
	terms, err := initTerms(a, f, sample)
	if err != nil {
		return err
	}
	home, err := a.OpenHome()
	if err != nil {
		return err
	}
	terms.Organiser = home.Signer().Identity()
	manifest, err := wire.NewManifest(terms, home.Signer())
	if err != nil {
		return err
	}
	a.Console.Warn(termWarnings(terms, sample)...)
	if err := cli.WriteBytes(path, false, manifest.Encode()); err != nil {
		return err
	}
	a.ShowFingerprint(manifest)
	described := view.DescribeManifest(manifest)
	page := new(view.Text).Line("Wrote %s. Every party should see the fingerprint %s.", path, manifest.Fingerprint()).Line("")
	described.Write(page)
	return a.Print(described, page)
}

// initTerms returns all the terms but the organiser.
func initTerms(a *cli.App, f *initFlags, sample *table.Table) (wire.Terms, error) {
	terms, err := f.columns.Terms(sample)
	if err != nil {
		return terms, err
	}
	if terms.Servers, err = readIdentities("--server", f.servers); err != nil {
		return terms, err
	}
	if terms.Submitters, err = readIdentities("--submitter", f.submitters); err != nil {
		return terms, err
	}
	if terms.Queriers, err = readIdentities("--querier", f.queriers); err != nil {
		return terms, err
	}
	if f.modulus != "" {
		if terms.Modulus, err = readModulus(f.modulus); err != nil {
			return terms, fmt.Errorf("--modulus: %w", err)
		}
	}
	var rules string
	if f.policy != "" {
		if rules, err = a.ReadText(f.policy, f.columns.Table.Encoding); err != nil {
			return terms, err
		}
	}
	if terms.Policy, err = policy.Parse([]byte(rules), terms); err != nil {
		return terms, fmt.Errorf("%s: %w", f.policy, err)
	}
	return terms, nil
}

// termWarnings says what the organiser may not have meant, while it can still be changed.
func termWarnings(terms wire.Terms, sample *table.Table) []string {
	layout := cli.LayoutOf(terms)
	warnings := slices.Concat(sample.PrivacyWarnings(layout, terms.Policy.MinCrowd), sample.Warnings(layout))
	if _, err := sample.Apply(layout); err != nil {
		for problem := range strings.SplitSeq(err.Error(), "\n") {
			warnings = append(warnings, problem+"; submit refuses such a table")
		}
	}
	if size, line, _ := cli.LongestRecord(sample, terms.Record); size > terms.RecordBytes {
		warnings = append(warnings, fmt.Sprintf("%s: line %d: its record takes %d bytes, and --record-bytes allows %d; submit refuses such a table",
			sample.Name, line, size, terms.RecordBytes))
	}
	for _, querier := range terms.Queriers {
		mayAsk := func(q wire.QuerierPolicy) bool { return q.Name == querier.Name && (q.TraceIn || q.TraceOut) }
		if !slices.ContainsFunc(terms.Policy.Queriers, mayAsk) {
			warnings = append(warnings, fmt.Sprintf("the policy lets querier %s ask nothing", querier.Name))
		}
	}
	if view.HasOwnModulus(terms) {
		warnings = append(warnings, view.ModulusWarning+"; each server will need --trust-modulus")
	}
	return warnings
}
