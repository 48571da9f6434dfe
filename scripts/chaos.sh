#!/usr/bin/env bash
# Elections on a three-node cluster over TLS, in which everyone is killed again and again.
# The first has three servers. The second needs any three of four: one is frozen in
# the middle of its shuffle, and then another's home is deleted.
#
#   scripts/chaos.sh [--seed N]          at least 50 kills in each
#   scripts/chaos.sh --short [--seed N]  about 9, spread over all phases; the seed is 1 unless given
#   --scheme paper|threshold             only that election
#
# storm.sh does the killing, election.sh the checking, and lib.sh lists the variables.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$here/lib.sh"
source "$here/storm.sh"
source "$here/election.sh"

usage() { echo "usage: $0 [--short] [--seed N] [--scheme paper|threshold]" >&2; exit 2; }
seed= scheme=
while (($#)); do
	case $1 in
	--short) short=1 ;;
	--seed) [[ ${2:-} =~ ^[0-9]{1,9}$ ]] || usage; seed=$((10#$2)); shift ;;
	--scheme) [[ ${2:-} =~ ^(paper|threshold)$ ]] || usage; scheme=$2; shift ;;
	*) usage ;;
	esac
	shift
done
if [[ $short ]]; then
	seed=${seed:-1} ballots=200 least_faults=0
	set_up 240
else
	seed=${seed:-$RANDOM} ballots=600 least_faults=50
	set_up 1200
fi
if [[ ! $scheme ]]; then
	for scheme in paper threshold; do "$here/chaos.sh" ${short:+--short} --seed "$seed" --scheme $scheme; done
	exit
fi
echo "the $scheme scheme, seed $seed"

nodes=(node0 node1 node2)
if [[ $scheme == paper ]]; then
	servers=(north south west)
	call_election
else
	# Its rows are cheap, and a shuffle must last long enough to be caught.
	servers=(north south west east) ballots=$((5 * ballots)) serve_flags=(--patience 2s)
	call_election --threshold 3
fi
plain describe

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

# While the file "trap" is there, the first server to start on a shuffle is frozen.
# The file held.NAME then keeps the storm from it.
eavesdrop() {
	if [[ $2 == *working*step=shuffle* && -e trap ]] && mv trap "held.$1" 2>/dev/null; then
		kill -STOP "$(<"pids/$1")"
	fi
}

# change_places thaws that server, and destroys another for good.
change_places() {
	local held=(held.*) name lost=
	[[ -e ${held[0]} ]] || fail "no server was frozen in its shuffle"
	name=${held[0]#held.}
	count freeze "$name"
	kill -CONT "${pid[$name]}"
	rm "held.$name"
	for lost in "${!servers[@]}"; do [[ ${servers[lost]} == "$name" ]] || break; done
	signal KILL "${servers[lost]}"
	count kill "${servers[lost]}"
	rm -r "${servers[lost]}"
	took "two servers" "$name was frozen throughout the mix, and the home of ${servers[lost]} is now deleted"
	servers=("${servers[@]:0:lost}" "${servers[@]:lost+1}")
}

for i in 0 1 2; do mortal node$i /dev/null node $i; done
took "set-up"

make_keys
take_ballots
if [[ $scheme == threshold ]]; then touch trap; fi
close_and_mix leader server
if [[ $scheme == threshold ]]; then change_places; fi
while ((queries == 0 || faults < least_faults)); do ask_queries; done
reveal_and_audit

passed "$(toll)"
