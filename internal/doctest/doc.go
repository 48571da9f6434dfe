// Package doctest has only tests. They run the commands in the manual against
// a fresh binary, and follow its links. To test another page, add it to tours
// in doctest_test.go.
//
// A tour's "sh" blocks run in order in one bash, in an empty folder, with the
// examples in ~/tmix/docs/examples. Every command must succeed, so a page shows
// a failure as
//
//	tmix … || echo "status $?"
//
// A block is left out if the line before it is "<!-- not run -->". An "ini"
// block is a systemd unit, whose ExecStart must come up and stop cleanly. Each
// address on 127.0.0.1 or under example.org becomes a free loopback port.
//
// A "text" block directly after an "sh" block shows its output. Each line must
// have been printed, to either stream and in any order, and must together cover
// standard output unless one is a lone "…". Within a line, "…" stands for any
// text. Spacing, fingerprints, ids, receipts and row numbers may differ.
package doctest
