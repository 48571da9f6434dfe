# The killing in chaos.sh, which sets $seed, $short, $servers and $nodes.
#
# Kills follow signs of work: a party has posted, or a command has begun to read
# the board. So they spread over the whole election on a machine of any speed,
# and few are wasted on a cluster that is waiting to elect a leader. The seed
# fixes each phase's sequence of victims and delays; how far along that sequence
# the phase gets is a matter of timing.

declare -A command=()           # how to start each mortal again
declare -A excuse_after_kill=() # becomes its excuse, once a process has been killed
declare -A hits=()              # kills of a live process, by role
dead=()                         # to be started after this volley
kills=0 storms=0

# mortal NAME OUTPUT COMMAND... starts a process that a storm may kill.
mortal() {
	command[$1]=${*@Q}
	start "$@"
}

# latecomer is like mortal, but the process starts only after the next kills.
latecomer() {
	command[$1]=${*@Q}
	dead+=("$1")
}

# A sign of work rings the bell with a w.
overhear() {
	case $2 in
	*"new stream leader"*) echo "$1" >leader ;;
	*" posted: "* | "posted; "*) printf w >&"$bell" ;;
	"read; position: 1;"*) printf w >&"$bell" ;; # a command's form; a server's replay is no sign
	esac
}

leader() { cat leader 2>/dev/null || true; }

# at_work puts the commands that are still running in $working, and is true if there are any.
at_work() {
	local name
	working=()
	for name in "${!pid[@]}"; do
		if [[ ! -v service[$name] ]] && alive "$name"; then working+=("$name"); fi
	done
	((${#working[@]} > 0))
}

# storm PHASE VICTIM... kills until the commands that are running have ended. The
# victims named go first, and in a short run they are the only ones. A victim is a
# process's name, or any server, node or command, or the stream's leader.
storm() {
	local phase=$1 first=("${@:2}") before=$kills sign= opening=1
	local cast=(server server server server command command command node leader)
	RANDOM=$((seed + 1000 * ++storms))
	while note_ends; at_work; do
		if [[ ! $sign ]]; then
			listen
			if [[ $heard == w ]]; then sign=1; fi
			continue
		fi
		sign=
		local name size=$((short ? 1 : 1 + RANDOM % 3))
		while ((size--)); do
			local victim=${first[0]:-${cast[RANDOM % ${#cast[@]}]}} which=$RANDOM
			if [[ $short && ! -v first[0] ]]; then break; fi
			first=("${first[@]:1}")
			# The opening kill does not wait, for a phase may be over in a moment.
			if [[ $opening ]]; then opening=; else pause; fi
			strike "$victim" "$which"
		done
		if ((${#dead[@]} > 0)); then pause; fi
		for name in "${dead[@]}"; do eval "start ${command[$name]}"; done
		dead=()
	done
	note_ends
	((kills > before)) || fail "no kill landed in the phase '$phase'"
	took "$phase" "kills: $((kills - before))"
}

# pause lets time pass: as often a few milliseconds, to land beside a post, as up to 400.
pause() {
	local until=$((RANDOM % 2 ? RANDOM % 20 : RANDOM % 400)) left
	until=$((until + $(now)))
	while left=$((until - $(now))); ((left > 0)); do
		listen $left
		if [[ $heard == w ]]; then sign=1; fi
	done
}

# strike VICTIM NUMBER kills one process, chosen by the number, unless the work is over.
strike() {
	local name role status
	at_work || ((${#dead[@]} > 0)) || return 0
	case $1 in
	server) name=${servers[$2 % 3]} ;;
	node) name=${nodes[$2 % 3]} ;;
	leader) name=$(leader) && name=${name:-${nodes[$2 % 3]}} ;;
	command) name=${working[$2 % (${#working[@]} ? ${#working[@]} : 1)]:-nobody} ;;
	*) name=$1 ;;
	esac
	[[ -v command[$name] ]] && alive "$name" || return 0

	local was=${pid[$name]}
	signal KILL "$name"
	if ((status != 128 + 9)); then # it ended first, and note_ends judges how
		pid[$name]=$was
		return
	fi
	case $name in
	"$(leader)") role=leader && rm leader ;;
	node*) role="other node" ;;
	station | postal) role=submitter ;;
	court*) role=querier ;;
	organiser) role=organiser ;;
	*) role=server ;;
	esac
	echo "$(seconds $(($(now) - began))) $phase: $name ($role)" >>logs/kills
	echo "---- killed" >>"logs/$name"
	hits[$role]=$((${hits[$role]:-0} + 1)) kills=$((kills + 1))
	if [[ -v excuse_after_kill[$name] ]]; then excuse[$name]=${excuse_after_kill[$name]}; fi
	dead+=("$name")
}

toll() {
	local role list=
	for role in leader "other node" server submitter organiser querier; do
		list+=", $role ${hits[$role]:-0}"
	done
	echo "$kills kills hit a live process: ${list#, }"
}
