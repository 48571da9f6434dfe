#!/usr/bin/env bash
# Measures what a repeated command costs beside an audit, with a process for each party. It needs Linux.
#
#   scripts/second-look.sh ROWS [FLAG...]   the flags go to tmix init, such as --threshold 2
#
# Two servers mix the rows, and answer one trace of them all. Each command then runs twice. Its bytes are
# those that the board sent meanwhile. lib.sh lists the variables.
source "$(dirname "${BASH_SOURCE[0]}")/lib.sh"

[[ ${1:-} =~ ^[0-9]+$ ]] || { echo "usage: $0 ROWS [FLAG...]" >&2; exit 2; }
rows=$1
set_up 3600
TIMEFORMAT='%3U %3S %3R'

sent() { awk '$1 == "wchar:" { print $2 }' "/proc/${pid[board]}/io"; }

# measure OUTPUT COMMAND... sets $cpu and $wall, in milliseconds, and $bytes.
measure() {
	local output=$1 before user system
	shift
	before=$(sent)
	{ time "$@" >"$output" 2>>logs/measured; } 2>timing || fail "$* failed"
	read -r user system wall < <(tr -d ., <timing)
	cpu=$((10#$user + 10#$system)) wall=$((10#$wall)) bytes=$(($(sent) - before))
}

row() {
	awk -v name="$1" -v cpu=$cpu -v wall=$wall -v bytes=$bytes -v all_cpu="$audit_cpu" -v all_bytes="$audit_bytes" 'BEGIN {
		printf "%-26s %7d %6.1f%% %10d %6.1f%% %8d\n", name, cpu, 100 * cpu / all_cpu, bytes, 100 * bytes / all_bytes, wall
	}'
}

# again NAME ARG... runs tmix twice, and wants the same result.
again() {
	measure first "$TMIX" "${@:2}"
	measure second "$TMIX" "${@:2}"
	cmp -s first second || fail "the second $1 differs from the first"
	row "$1"
}

# restart runs a server until it says that it is at work.
restart() {
	local line server
	exec {line}< <(exec "$TMIX" serve --home north 2>&1)
	server=$!
	grep -q -m 1 ' waiting for a query' <&"$line"
	kill "$server"
	wait "$server" || true
}

serve() {
	for name in north south; do
		service[$name]=1
		start "$name" /dev/null "$TMIX" serve --home "$name"
	done
}

awk -v rows="$rows" 'BEGIN { print "voter,booth,vote"; for (i = 1; i <= rows; i++) print "v" i "," i % 7 "," (i % 3 ? "yes" : "no") }' >table.csv
enrol organiser north south station court
write_policy 'min_distinct = { vote = 1 }'
run organiser /dev/null "$TMIX" init --home organiser --server north south --submitter station --querier court \
	--policy policy.toml --sample table.csv --id voter --public booth "${@:2}"
address=$(./kit addresses 1)
export TMIX_BOARD=nats://$address
service[board]=1
start board /dev/null "$TMIX" board --store store --listen "$address"
serve
run station /dev/null "$TMIX" submit --home station table.csv --last --receipts receipts.csv
run organiser /dev/null "$TMIX" close --home organiser
run court /dev/null "$TMIX" trace in --home court --ask all --by vote
query=$(query_id court)
stop north south

measure audit.txt "$TMIX" audit
audit_cpu=$cpu audit_bytes=$bytes
printf '%-26s %7s %7s %10s %7s %8s\n' command 'CPU ms' share bytes share 'wall ms'
row audit
again status status
again inputs inputs
again outputs outputs
again 'inputs --receipt' inputs --receipt "$(awk -F, 'NR == 2 { print $2 }' receipts.csv)"
again approve approve --home north
again answer answer --home court "$query"
measure /dev/null restart
row 'serve, restarted'

if [[ $* == *--threshold* ]]; then
	serve
	until (($(grep -c ' serving' logs/south) == 2 && $(grep -c ' serving' logs/north) == 2)); do listen 100; done
	printf 'id\nv1\n' >one.csv
	measure one.txt "$TMIX" trace in --home court --ask @one.csv --by vote
	row 'trace, labels used again'
	stop north south
fi
stop board
du -k cache/checkpoints/*/all north/checkpoints/*/server court/checkpoints/*/querier | sed 's|/.*/|, |; s/\t/ KiB in /'
