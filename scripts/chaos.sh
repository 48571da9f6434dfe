#!/usr/bin/env bash
# An election on a three-node cluster over TLS, in which everyone is killed again and again.
#
#   scripts/chaos.sh [--seed N]          at least 50 kills
#   scripts/chaos.sh --short [--seed N]  about 9, spread over all phases; the seed is 1 unless given
#
# storm.sh does the killing, and lib.sh lists the variables.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"
source "$(dirname "${BASH_SOURCE[0]}")/storm.sh"

usage() { echo "usage: $0 [--short] [--seed N]" >&2; exit 2; }
short= seed=
while (($#)); do
	case $1 in
	--short) short=1 ;;
	--seed) [[ ${2:-} =~ ^[0-9]{1,9}$ ]] || usage; seed=$((10#$2)); shift ;;
	*) usage ;;
	esac
	shift
done
if [[ $short ]]; then
	seed=${seed:-1} ballots=200 least_kills=0
	set_up 240
else
	seed=${seed:-$RANDOM} ballots=600 least_kills=50
	set_up 1200
fi
echo "seed $seed"

# Ids are random, so that only the submitter's own memory keeps a row from being
# posted twice. The voter is a public column instead, for the checks to go by.
columns=(--public booth,voter)
./kit ballots 1 $ballots >table.csv
./kit ballots 1 20 >postal.csv
./kit ballots 21 $ballots >station.csv
plain describe

servers=(north south west) nodes=(node0 node1 node2)
enrol organiser "${servers[@]}" station postal court
write_policy
run organiser manifest.txt "$TMIX" init --home organiser --server "${servers[@]}" \
	--submitter station postal --querier court --policy policy.toml --sample table.csv "${columns[@]}"

# Clients and routes have an authority each, since the routes' may sign nothing else.
./kit certificates clients routes
read -r -a address < <(./kit addresses 6)
export TMIX_BOARD=tls://${address[0]},tls://${address[1]},tls://${address[2]}

# These run as processes of their own, and exec so that a kill reaches tmix itself.
tmix() { exec "$TMIX" --tls-ca clients/ca.pem --log-level debug --raw "$@"; }
node() {
	exec "$TMIX" board --log-level debug --store "store$1" --listen "${address[$1]}" \
		--tls-cert clients/cert.pem --tls-key clients/key.pem \
		--node "node$1" --cluster-listen "${address[3 + $1]}" \
		--routes "${address[3 + ($1 + 1) % 3]},${address[3 + ($1 + 2) % 3]}" \
		--cluster-cert routes/cert.pem --cluster-key routes/key.pem --cluster-ca routes/ca.pem
}
# A court that has been told its query's id fetches the answer; otherwise it asks.
ask() {
	local id
	id=$(query_id "court.$1")
	if [[ $id ]]; then tmix answer --home court "$id"; else tmix trace --home court --ask "@$1.ask" "${@:2}"; fi
}

for name in "${nodes[@]}" "${servers[@]}"; do service[$name]=1; done
for i in 0 1 2; do mortal node$i /dev/null node $i; done
took "set-up"

# The servers make their keys, for which a sender of postal ballots waits. That
# takes milliseconds, so one server is late, and the first kills fall in between.
mortal north /dev/null tmix serve --home north
mortal south /dev/null tmix serve --home south
latecomer west /dev/null tmix serve --home west
start sender receipts.csv tmix encrypt postal.csv -o postal.enc
storm "keys" north

# One submitter posts a table, and the other that sender's file.
mortal station submit.txt tmix submit --home station station.csv --last
mortal postal postal.txt tmix submit --home postal postal.enc --last
storm "intake" station

# An organiser that was killed after its close went through is told so.
mortal organiser close.txt tmix close --home organiser
excuse_after_kill[organiser]="intake is already closed"
storm "close" organiser

start reader outputs.csv tmix outputs --wait
storm "mix" leader server
run reader inputs.csv tmix inputs
plain inputs inputs.csv
plain outputs outputs.csv

# The court asks a query of each kind, and goes on until there have been enough kills.
queries=0
while ((queries == 0 || kills < least_kills)); do
	out=out$queries in=in$queries label=label$queries
	plain origins inputs.csv outputs.csv 100 $out
	mortal court.$out $out.got ask $out out --by booth
	storm "trace out" court.$out
	check_answer $out

	plain fates inputs.csv outputs.csv 100 $in
	mortal court.$in $in.got ask $in in --set @$in.set
	storm "trace in" server
	check_answer $in

	plain fates inputs.csv outputs.csv 100 $label
	mortal court.$label $label.got ask $label in --set @$label.set --proof label
	storm "trace in, by label" court.$label
	check_answer $label
	queries=$((queries + 3))
done
mortal court.reveal reveal.txt tmix reveal --home court "$(query_id court.$label)"
storm "reveal" court.reveal

# Nothing was lost, nothing was posted or spent twice, and nobody is blamed.
run auditor audit.json tmix audit --json
check_audit audit.json $queries $label
stop "${servers[@]}" "${nodes[@]}"
took "audit"

passed "$(toll)"
