#!/usr/bin/env bash
# How stored.zip was made, by the tmix of commit 0962286: make.sh TMIX OUT.zip
# Never make it again with a later one. Its keys are public, and fit only for tests.
set -euo pipefail
tmix=$(realpath "$1") out=$(realpath "$2") work=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null || true; rm -rf "$work"' EXIT
mkdir "$work/stored" && cd "$work/stored"

start_board() {
	"$tmix" board --listen 127.0.0.1:0 "$@" > ../url &
	until TMIX_BOARD=$(grep -so 'nats://[0-9.:]*' ../url); do sleep 0.1; done
	export TMIX_BOARD
}
stop_all() { kill $(jobs -p); wait; rm ../url; }
init() {
	"$tmix" init --home test-org --querier test-court --sample town.csv --id voter --public booth --min-rows 2 "$@"
}

echo 'only for tests' > passphrase
printf '%s\n' voter,booth,vote v1,A,one v2,A,two > town.csv
printf '%s\n' voter,booth,vote v3,A,three > interrupted.csv
printf '%s\n' voter,booth,vote v4,B,four v5,B,five v6,B,six > ../machine.csv
printf '%s\n' '[querier.test-court]' 'trace_in = true' 'trace_out = true' > ../policy.toml
for name in org s2 s3 town village court; do "$tmix" keygen test-$name; done
"$tmix" keygen test-s1 --passphrase-file passphrase

# An election in the middle of intake.
init --server test-s1 test-s2 --submitter test-town test-village --policy ../policy.toml
start_board --store store
"$tmix" serve --home test-s1 --passphrase-file passphrase &
"$tmix" serve --home test-s2 &
"$tmix" submit town.csv --home test-town
"$tmix" encrypt ../machine.csv -o machine.rows > receipts.csv
"$tmix" export board.log
stop_all

# A full board leaves a submission in the town's spool and outbox.
start_board --store store --max-bytes "$(($(wc -c < board.log) + 4096))"
"$tmix" submit interrupted.csv --home test-town && exit 1
stop_all

# A second one, whose close has approvals that no server has posted yet.
export TMIX_MANIFEST=closed.tmix
init --server test-s2 test-s3 --submitter test-town test-village --policy ../policy.toml
start_board --store closed-store
"$tmix" serve --home test-s2 & s2=$!
"$tmix" serve --home test-s3 & s3=$!
"$tmix" submit town.csv --last --home test-town
"$tmix" close --force --home test-org
kill $s2 $s3; wait $s2 $s3
for name in s2 s3; do "$tmix" approve --home test-$name; "$tmix" approve close --home test-$name; done
stop_all

python3 -m zipfile -c "$out" *
