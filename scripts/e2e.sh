#!/usr/bin/env bash
# An election from start to finish, with a process for each party, checked against the plain ballots.
#
#   scripts/e2e.sh                                               60 made-up ballots
#   scripts/e2e.sh TABLE --id COL --public COLS [--record COLS]  a CSV file with one header row
#
# With NATS_SERVER set to a stock nats-server, that is the board. lib.sh lists the other variables.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

asked=300 # the most rows in a query
if [[ -n ${NATS_SERVER:-} ]]; then
	[[ -x $(command -v "$NATS_SERVER") ]] || fail "NATS_SERVER is not a program: $NATS_SERVER"
	NATS_SERVER=$(program "$NATS_SERVER")
fi
if (($# == 0)); then
	columns=(--id voter --public booth)
	set_up 120
	./kit ballots 1 60 >table.csv
elif [[ -f $1 ]]; then
	table=$(absolute "$1") columns=("${@:2}")
	set_up 3600
	cp "$table" table.csv
else
	echo "usage: $0 [TABLE --id COL --public COLS [--record COLS]]" >&2
	exit 2
fi
plain describe

asked_in() { echo "$(($(wc -l <"$1.ask") - 1)) rows asked"; }

# Each party makes its keys, and the organiser fixes the manifest.
servers=(north south west)
enrol organiser "${servers[@]}" station court
write_policy
run organiser manifest.txt "$TMIX" init --home organiser --server "${servers[@]}" \
	--submitter station --querier court --policy policy.toml --sample table.csv "${columns[@]}"

# The board and the servers start in no order: whoever is early waits.
address=$(./kit addresses 1)
export TMIX_BOARD=nats://$address
service[board]=1
if [[ -n ${NATS_SERVER:-} ]]; then
	run board-config board.conf "$TMIX" board config --store "$work/store" --listen "$address"
	start board /dev/null "$NATS_SERVER" -c board.conf
else
	start board /dev/null "$TMIX" board --store store --listen "$address"
fi
for name in "${servers[@]}"; do
	service[$name]=1
	start "$name" /dev/null "$TMIX" serve --home "$name"
done
took "set-up"

# The station posts the ballots, once the servers have made their keys.
run station submit.txt "$TMIX" submit --home station table.csv --last
took "keys and intake"
run organiser close.txt "$TMIX" close --home organiser
took "close"

# The servers mix, and anyone can verify and read the two lists.
run reader outputs.csv "$TMIX" outputs --wait --raw
plain outputs outputs.csv
took "mix"
run reader inputs.csv "$TMIX" inputs --raw
plain inputs inputs.csv
took "input list"

# A ballot that is unique in the table can be followed through the mix by eye,
# so the court asks about those. First: which group did these outputs come from?
# Column 2 of the input list is the first public one.
plain origins inputs.csv outputs.csv $asked out
run court out.got "$TMIX" trace out --home court --raw --ask @out.ask --by 2
check_answer out
took "trace out" "$(asked_in out)"

# Did these inputs land in this half of the outputs?
plain fates inputs.csv outputs.csv $asked in
run court in.got "$TMIX" trace in --home court --raw --ask @in.ask --set @in.set
check_answer in
took "trace in" "$(asked_in in)"

# The same about another half, with a proof that the court then makes public.
plain fates inputs.csv outputs.csv $asked label
run court label.got "$TMIX" trace in --home court --raw --ask @label.ask --set @label.set --proof label
check_answer label
took "trace in, by label" "$(asked_in label)"
run court reveal.txt "$TMIX" reveal --home court "$(query_id court)"
took "reveal"

# An auditor, who has no home, replays the board; then an archive, with everyone gone.
run auditor board.json "$TMIX" audit --json
check_audit board.json 3 label
took "audit of the board"
run auditor export.txt "$TMIX" export board.log
stop "${servers[@]}" board
took "export and stop" "$(wc -c <board.log) bytes"
run auditor archive.json "$TMIX" audit --json --from board.log
[[ $(<board.json) == "$(<archive.json)" ]] || fail "the archive's audit differs from the board's"
took "audit of the archive"

passed
