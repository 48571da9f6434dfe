# What e2e.sh, chaos.sh and soak.sh share: a folder to work in, named processes, and the checks.
#
#   TMIX      the binary to test (default: build it)
#   KIT       likewise scripts/kit
#   DEADLINE  the seconds after which the run fails (default: set by each script)
#   KEEP      if set, keep the folder after a success too

((BASH_VERSINFO[0] >= 5)) || { echo "this script needs bash 5" >&2; exit 2; }
set -euo pipefail

declare -A pid=()     # the processes that run, or whose end is not yet noted, by name
declare -A service=() # the names of those that must not end by themselves
declare -A excuse=()  # for a name, the one error with which it may end

fail() { echo "FAIL: $*" >&2; exit 1; }
absolute() { if [[ $1 == /* ]]; then echo "$1"; else echo "$PWD/$1"; fi; }
program() { absolute "$(command -v "$1")"; }
now() { echo $((${EPOCHREALTIME/[.,]/} / 1000)); }
seconds() { printf '%d.%03d' $(($1 / 1000)) $(($1 % 1000)); }

# set_up SECONDS moves to a new folder, and finds or builds the programs.
set_up() {
	local root
	root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
	[[ -z ${TMIX:-} || -x $(command -v "$TMIX") ]] || fail "TMIX is not a program: $TMIX"
	TMIX=${TMIX:+$(program "$TMIX")}
	work=$(absolute "$(mktemp -d "${TMPDIR:-/tmp}/tmix.XXXXXX")")
	cd "$work"
	mkdir logs ended pids
	mkfifo bell
	exec {bell}<>bell
	trap clean_up EXIT
	trap 'exit 130' INT TERM HUP
	unset TMIX_HOME TMIX_MANIFEST TMIX_BOARD TMIX_PASSPHRASE_FILE
	export TMIX_CACHE=$work/cache

	if [[ -n ${KIT:-} ]]; then ln -s "$KIT" kit; else go build -C "$root" -o "$work/kit" ./scripts/kit; fi
	export KIT=${KIT:-$work/kit} TMIX # for a script that this one runs
	if [[ -z $TMIX ]]; then
		TMIX=$work/tmix
		go build -C "$root" -o "$TMIX" ./cmd/tmix
	fi
	began=$(now) phase_began=$began
	deadline=$((began + 1000 * ${DEADLINE:-$1}))
}

clean_up() {
	local status=$? name log
	for name in "${!pid[@]}"; do
		if alive "$name"; then kill -KILL "${pid[$name]}" 2>/dev/null || true; fi
	done
	for name in "${!pid[@]}"; do
		while alive "$name" && read -r -N 1 -t 5 -u "$bell"; do :; done
	done
	if ((status != 0)); then
		for log in logs/*; do
			if [[ -s $log ]]; then printf '\n== %s\n' "$log" && tail -n 8 "$log"; fi
		done >&2
	fi
	if ((status != 0)) || [[ -n ${KEEP:-} ]]; then echo "kept $work" >&2; else rm -rf "$work"; fi
}

# start NAME OUTPUT COMMAND... runs a process in the background. Its end is
# recorded in ended/NAME, and rings the bell: so one read, with a timeout, waits
# for all the processes at once.
start() {
	local name=$1 output=$2
	shift 2
	rm -f "ended/$name"
	read -r "pid[$name]" < <(
		set +e
		exec 3>&1 >>"logs/$name" 2>&1
		{
			"$@" 2>&1 >"$output" 3>&- </dev/null &
			echo $! >"pids/$name"
			echo $! >&3
			wait $! 2>/dev/null
			echo $? >"ended/$name.new"
		} | while IFS= read -r line; do
			printf '%s\n' "$line"
			overhear "$name" "$line"
		done
		mv "ended/$name.new" "ended/$name"
		printf . >&"$bell"
	)
}

# overhear NAME LINE gets each line that a process logs. A script may redefine it.
overhear() { :; }

alive() { [[ -v pid[$1] && ! -e ended/$1 ]]; }

# listen [MILLISECONDS] waits for the bell, and puts what rang it in $heard.
listen() {
	local left=$((deadline - $(now)))
	((left > 0)) || fail "out of time; still there: ${!pid[*]}"
	heard=
	read -r -N 1 -t "$(seconds $((${1:-left} < left ? ${1:-left} : left)))" -u "$bell" heard || true
}

# recover NAME STATUS is true if it has dealt with a command that failed. A script may redefine it.
recover() { false; }

# note_ends fails if a service has ended, or a command has ended badly.
note_ends() {
	local name status
	for name in "${!pid[@]}"; do
		if alive "$name"; then continue; fi
		status=$(<"ended/$name")
		unset "pid[$name]"
		[[ ! -v service[$name] ]] || fail "$name stopped by itself, with status $status"
		((status == 0)) || [[ -v excuse[$name] && $(tail -n 1 "logs/$name") == *"${excuse[$name]}"* ]] || recover "$name" "$status" ||
			fail "$name ended with status $status: $(tail -n 1 "logs/$name")"
	done
}

# run NAME OUTPUT COMMAND... is start, and then waits for success.
run() {
	start "$@"
	while note_ends; [[ -v pid[$1] ]]; do listen; done
}

# signal SIGNAL NAME waits for the process to end, and puts its status in $status.
signal() {
	if alive "$2"; then kill "-$1" "${pid[$2]}" 2>/dev/null || true; fi
	while alive "$2"; do listen; done
	status=$(<"ended/$2")
	unset "pid[$2]"
}

# stop NAME... ends services as their operators would.
stop() {
	local name
	for name; do
		signal TERM "$name"
		((status == 0)) || fail "$name ended with status $status after SIGTERM"
	done
}

# took PHASE [REMARK] prints the wall time since the last phase ended.
took() {
	printf '%-22s %9s s  %s\n' "$1" "$(seconds $(($(now) - phase_began)))" "${2:-}"
	phase_began=$(now)
}

passed() {
	phase_began=$began
	took PASS "$@"
}

# enrol NAME... gives each party a home of that name.
enrol() {
	local name
	for name; do run "$name" /dev/null "$TMIX" keygen "$name"; done
}

# write_policy [LINE] lets the court narrow a row to one partner, so that any table can be tested.
write_policy() {
	printf '%s\n' 'min_crowd = 1' '[querier.court]' 'trace_in = true' 'trace_out = true' "$@" >policy.toml
}

# plain COMMAND... consults table.csv, the ballots in the clear. $columns has init's flags for it.
plain() { ./kit plain "${columns[@]}" table.csv "$@"; }

# check_answer NAME compares what the court heard with what the table says.
check_answer() { ./kit same "$1.want" "$1.got"; }

# check_audit REPORT QUERIES REVEALED wants a pass, with each row and each query
# on the board once, and the answer to the query REVEALED made public.
check_audit() {
	plain audit "$1" "$2" >revealed.got
	./kit same "$3.want" revealed.got
}

# query_id NAME prints the id of the last query that a process announced, if any.
query_id() { awk '$1 == "query" && NF == 2 { id = $2 } /^---- its query is lost/ { id = "" } END { print id }' "logs/$1"; }
