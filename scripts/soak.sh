#!/usr/bin/env bash
# Small elections, of each scheme in turn, until so many faults have hit: kills, freezes,
# and the loss of the board's store. Each election's outputs, answers and audit are checked.
#
#   scripts/soak.sh [--faults N] [--seed N]  1,000 faults and the seed 1, unless given
#   --scheme paper|threshold                 only that scheme
#   --election N                             only that election of the run
#
# storm.sh does the striking, election.sh the checking, and lib.sh lists the variables.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$here/lib.sh"
source "$here/storm.sh"
source "$here/election.sh"
source "$here/rebuild.sh"

usage() { echo "usage: $0 [--faults N] [--seed N] [--scheme paper|threshold] [--election N]" >&2; exit 2; }
most_faults=1000 seed=1 scheme= election=
while (($#)); do
	case $1:${2:-} in
	--scheme:paper | --scheme:threshold) scheme=$2 ;;
	*:*[!0-9]* | *: | *:??????????*) usage ;;
	--faults:*) most_faults=$((10#$2)) ;;
	--seed:*) seed=$((10#$2)) ;;
	--election:*) election=$((10#$2)) ;;
	*) usage ;;
	esac
	shift 2
done
set_up 600

# hold_election ends with a line of its kills, freezes, lost stores and rejoins.
hold_election() {
	local names=(north south west east) size=$((2 + election / 2 % 2)) schemes=(paper threshold) address
	seed=$((100000 * election + seed)) ballots=12 nodes=(node0) freeze_odds=1 most_in_phase=8
	cast=(server server server command command node store)
	if [[ ${scheme:-${schemes[election % 2]}} == paper ]]; then
		servers=("${names[@]:0:size}")
		call_election
	else
		servers=("${names[@]:0:size+1}") serve_flags=(--patience 1s)
		call_election --threshold $size
	fi
	address=$(./kit addresses 1)
	export TMIX_BOARD=nats://$address
	mortal node0 /dev/null board_from_mirrors "$address"
	make_keys
	take_ballots
	close_and_mix
	ask_queries
	reveal_and_audit
	echo "${hits[kill]:-0} ${hits[freeze]:-0} ${hits[loss]:-0} $rejoins"
}

# It execs so that a kill reaches tmix itself.
tmix() { exec "$TMIX" --log-level debug --raw "$@"; }

if [[ $election ]]; then
	hold_election
	exit
fi

kills=0 freezes=0 losses=0
for ((election = 0; faults < most_faults; election++)); do
	again=("$here/soak.sh" --seed "$seed" ${scheme:+--scheme "$scheme"} --election $election --faults $((most_faults - faults)))
	"${again[@]}" >election.txt || fail "$(cat election.txt)"$'\n'"in: ${again[*]}"
	read -r -a counts < <(tail -n 1 election.txt)
	((kills += counts[0], freezes += counts[1], losses += counts[2], rejoins += counts[3], faults = kills + freezes + losses)) || true
	took "election $election" "faults so far: $faults"
done
passed "$election elections, $kills kills, $freezes freezes, $losses lost stores, and $rejoins runs of rejoin"
