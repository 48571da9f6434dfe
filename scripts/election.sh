# The election that chaos.sh and soak.sh hold under a storm, with all its checks.
# They start the board, and set $servers, $ballots and the function tmix.

# Ids are random, so that only the submitter's own memory keeps a row from being
# posted twice. The voter is a public column instead, for the checks to go by.
columns=(--public booth,voter)
serve_flags=()

# call_election INIT_FLAG... makes the ballots, the parties and the manifest.
call_election() {
	local postal=$((ballots / 10 + 2)) name
	./kit ballots 1 $ballots >table.csv
	./kit ballots 1 $postal >postal.csv
	./kit ballots $((postal + 1)) $ballots >station.csv
	enrol organiser "${servers[@]}" station postal court
	write_policy 'min_distinct = { vote = 1 }'
	run organiser manifest.txt "$TMIX" init --home organiser --server "${servers[@]}" \
		--submitter station postal --querier court --policy policy.toml --sample table.csv "${columns[@]}" "$@"
	for name in "${servers[@]}" "${nodes[@]}"; do service[$name]=1; done
}

serve() { tmix serve --home "$1" --mirror "$1.mirror" "${serve_flags[@]}"; }

# The servers make their keys, for which a sender of postal ballots waits. That
# takes milliseconds, so one server is late, and the first faults fall in between.
make_keys() {
	local name
	for name in "${servers[@]:1}"; do mortal "$name" /dev/null serve "$name"; done
	latecomer "${servers[0]}" /dev/null serve "${servers[0]}"
	mortal sender receipts.csv tmix encrypt postal.csv -o postal.enc --force
	storm "keys" "${servers[1]}"
}

take_ballots() {
	# One submitter posts a table, and the other that sender's file.
	mortal station submit.txt tmix submit --home station station.csv --last
	mortal postal postal.txt tmix submit --home postal postal.enc --last
	storm "intake" station
	make_good station postal
}

# close_and_mix VICTIM... names the first victims in the mix.
close_and_mix() {
	# An organiser that was killed after its close went through is told so.
	mortal organiser close.txt tmix close --home organiser
	excuse_after_fault[organiser]="intake is already closed"
	storm "close" organiser
	make_good organiser
	mortal reader outputs.csv tmix outputs --wait
	storm "mix" "$@"
	run reader inputs.csv tmix inputs
	plain inputs inputs.csv
	plain outputs outputs.csv
}

# A court that has been told its query's id fetches the answer; otherwise it asks.
ask() {
	local id
	id=$(query_id "court.$1")
	if [[ $id ]]; then tmix answer --home court "$id"; else tmix trace --home court --ask "@$1.ask" "${@:2}"; fi
}

# ask_queries has the court ask one of each kind.
queries=0
ask_queries() {
	local out=out$queries in=in$queries
	label=label$queries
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
}

# Nothing was lost, nothing was posted or spent twice, and nobody is blamed.
reveal_and_audit() {
	mortal court.reveal reveal.txt tmix reveal --home court "$(query_id "court.$label")"
	storm "reveal" court.reveal
	make_good court.reveal
	run auditor audit.json tmix audit --json
	check_audit audit.json $queries "$label"
	stop "${servers[@]}" "${nodes[@]}"
	took "audit"
}
