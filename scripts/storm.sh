# The faults in chaos.sh and soak.sh, which set $seed, $servers and $nodes, and may change the settings below.
#
# Faults follow signs of work: a party has posted, or a command has begun to read
# the board. So they spread over the whole election on a machine of any speed,
# and few are wasted on a cluster that is waiting to elect a leader. The seed
# fixes each phase's sequence of victims and delays; how far along that sequence
# the phase gets is a matter of timing.

cast=(server server server server command command command node leader) # from which victims are drawn
short=                                                                 # if set, only the victims named are struck
freeze_odds=0                                                          # of 3, that a victim is frozen and not killed
most_faults=1000000 most_in_phase=1000000

declare -A command=()            # how to start each mortal again
declare -A excuse_after_fault=() # becomes its excuse, once a process must be started again
declare -A hits=()               # faults, by kind and by role
dead=() frozen=()                # to be started, or thawed, after this volley
faults=0 storms=0

# mortal NAME OUTPUT COMMAND... starts a process that a storm may strike.
mortal() {
	command[$1]=${*@Q}
	start "$@"
}

# latecomer is like mortal, but the process starts only after the next faults.
latecomer() {
	command[$1]=${*@Q}
	dead+=("$1")
}

revive() {
	if [[ -v excuse_after_fault[$1] ]]; then excuse[$1]=${excuse_after_fault[$1]}; fi
	eval "start ${command[$1]}"
}

# A sign of work rings the bell with a w.
overhear() {
	case $2 in
	*"new stream leader"*) echo "$1" >leader ;;
	*" posted: "* | "posted; "*) printf w >&"$bell" ;;
	"read; position: 1;"*) printf w >&"$bell" ;; # a command's form; a server's replay is no sign
	esac
	eavesdrop "$@"
}

# A script may redefine these. eavesdrop is like overhear. make_good NAME... sees
# to it that no later fault can undo what these commands have posted.
eavesdrop() { :; }
make_good() { :; }

leader() { cat leader 2>/dev/null || true; }

# at_work puts the commands that are still running in $working, and is true if there are any.
at_work() {
	local name
	working=()
	for name in "${!pid[@]}"; do
		if [[ ! -v service[$name] ]]; then working+=("$name"); fi
	done
	((${#working[@]} > 0))
}

# storm PHASE VICTIM... strikes until the commands that are running have ended. The
# victims named go first. A victim is a process's name; any server, node or command;
# the stream's leader; or the store, for which the script defines lose_store.
storm() {
	local phase=$1 first=("${@:2}") before=$faults sign= opening=1
	RANDOM=$((seed + 1000 * ++storms))
	while note_ends; at_work; do
		if [[ ! $sign ]]; then
			listen
			if [[ $heard == w ]]; then sign=1; fi
			continue
		fi
		sign=
		local name size=$((short ? 1 : 1 + RANDOM % 3))
		while ((size-- && faults < most_faults && faults - before < most_in_phase)); do
			local victim=${first[0]:-${cast[RANDOM % ${#cast[@]}]}} which=$RANDOM how=$((RANDOM % 3))
			if [[ $short && ! -v first[0] ]]; then break; fi
			first=("${first[@]:1}")
			# The opening fault does not wait, for a phase may be over in a moment.
			if [[ $opening ]]; then opening=; else pause; fi
			strike "$victim" "$which" "$how"
		done
		if ((${#dead[@]} > 0)); then pause; fi
		if ((${#frozen[@]} > 0)); then pause 1500; fi # at times past the servers' patience
		thaw
		for name in "${dead[@]}"; do revive "$name"; done
		dead=()
	done
	took "$phase" "faults: $((faults - before))"
	((faults > before || freeze_odds > 0)) || fail "no kill landed in the phase '$phase'"
}

# pause [LONGEST] lets time pass: as often a few milliseconds, to land beside a post, as up to 400.
pause() {
	local until=$((RANDOM % 2 ? RANDOM % 20 : RANDOM % ${1:-400})) left
	until=$((until + $(now)))
	while left=$((until - $(now))); ((left > 0)); do
		listen $left
		if [[ $heard == w ]]; then sign=1; fi
	done
}

# strike VICTIM WHICH HOW kills or freezes one process, chosen by those numbers.
strike() {
	local name status
	at_work || ((${#dead[@]} > 0)) || return 0
	case $1 in
	store) lose_store && return ;;
	server) name=${servers[$2 % ${#servers[@]}]} ;;
	node) name=${nodes[$2 % ${#nodes[@]}]} ;;
	leader) name=$(leader) && name=${name:-${nodes[$2 % ${#nodes[@]}]}} ;;
	command) name=${working[$2 % (${#working[@]} ? ${#working[@]} : 1)]:-nobody} ;;
	*) name=$1 ;;
	esac
	[[ -v command[$name] && ! -e held.$name && " ${frozen[*]} " != *" $name "* ]] && alive "$name" || return 0

	if (($3 < freeze_odds)); then
		kill -STOP "${pid[$name]}" 2>/dev/null || return 0
		frozen+=("$name")
		count freeze "$name"
		return
	fi
	local was=${pid[$name]}
	signal KILL "$name"
	if ((status != 128 + 9)); then # it ended first, and note_ends judges how
		pid[$name]=$was
		return
	fi
	count kill "$name"
	if [[ $name == "$(leader)" ]]; then rm leader; fi
	dead+=("$name")
}

thaw() {
	local name
	for name in "${frozen[@]}"; do kill -CONT "${pid[$name]}" 2>/dev/null || true; done
	frozen=()
}

# count KIND NAME records a fault that has hit a live process.
count() {
	local role
	case $2 in
	"$(leader)") role=leader ;;
	node*) role=node ;;
	station | postal) role=submitter ;;
	court*) role=querier ;;
	organiser) role=organiser ;;
	sender | reader) role=reader ;;
	*) role=server ;;
	esac
	echo "$(seconds $(($(now) - began))) ${phase:-}: $1 $2 ($role)" >>logs/faults
	echo "---- $1" >>"logs/$2"
	hits[$1]=$((${hits[$1]:-0} + 1)) hits[$role]=$((${hits[$role]:-0} + 1)) faults=$((faults + 1))
}

toll() {
	local role list=
	for role in leader node server submitter organiser querier reader; do
		list+=", $role ${hits[$role]:-0}"
	done
	echo "$faults faults hit a live process: ${list#, }"
}
