# The loss of the store in soak.sh, and what the deployment guide has everyone do about it.

rejoins=0

# board_from_mirrors ADDRESS runs the board, and first fills a store that is missing or half full.
board_from_mirrors() {
	local from=() file
	if [[ ! -d store/jetstream || -e store/filling ]]; then
		for file in *.mirror/messages; do
			if [[ -e $file ]]; then from+=(--from "${file%/*}"); fi
		done
	fi
	tmix board --store store --listen "$1" "${from[@]}"
}

# The file adrift.NAME is there while a server says that it waits for the board.
eavesdrop() {
	case $2 in
	*"waiting for the board"*) : >"adrift.$1" ;;
	*"reached the board"* | *"has a new store"* | *"] "*" read: "* | *" mixnet "*) [[ ! -e adrift.$1 ]] || rm "adrift.$1" ;;
	esac
}

# lose_store returns once every server has noticed, so that their mirrors are complete.
lose_store() {
	local name
	alive node0 || return 0
	thaw
	signal KILL node0
	rm -rf store
	count loss node0
	dead+=(node0)
	for name in "${servers[@]}"; do
		while alive "$name" && [[ ! -e adrift.$name ]]; do pause 50; done
	done
	sign=1 # the last may have been for a post that is now lost
}

# rejoin NAME runs that for the home of a command.
rejoin() {
	echo "---- rejoin" >>"logs/$1"
	"$TMIX" rejoin --home "${1%%.*}" --timeout 2m >rejoin.txt 2>>"logs/$1" || fail "$1 could not rejoin"
	cat rejoin.txt >>"logs/$1"
	if grep -q '/ask/.* cannot be posted' rejoin.txt; then echo "---- its query is lost" >>"logs/$1"; fi
	rejoins=$((rejoins + 1))
}

# A command that had read past every mirror stops, and says what to do.
recover() {
	[[ $2 == 1 && -v hits[loss] && -v command[$1] && $(tail -n 1 "logs/$1") =~ tmix\ (rejoin|board\ --from) ]] || return 1
	if [[ -d ${1%%.*} ]]; then rejoin "$1"; fi
	revive "$1"
}

# A command that had ended before the store was lost heard nothing of it, so it is
# run again. Then a server must have copied its posts.
losses_seen=0
make_good() {
	local name
	if ((${hits[loss]:-0} > losses_seen)); then
		losses_seen=${hits[loss]}
		for name; do
			rejoin "$name"
			revive "$name"
		done
		while note_ends; at_work; do listen; done
	fi
	local on_board
	on_board=$(messages)
	until [[ -e ${servers[0]}.mirror/messages ]] && (($(messages --from "${servers[0]}.mirror") >= on_board)); do
		note_ends
		listen 200
	done
}

messages() { "$TMIX" export /dev/null --timeout 2m "$@" 2>>logs/export | awk '{ print $2 }'; }
