# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Functions for the scripts that run in the guest. Host N is the namespace hN,
# which has port N as eth0, with the address 10.0.0.(N + 1).

# on N COMMAND...: run a command on a host.
on() {
	nsenter "--net=/run/netns/h$1" "${@:2}"
}

address_of() {
	echo "10.0.$((($1 + 1) / 256)).$((($1 + 1) % 256))"
}

# hosts N...: put ports of the switch $SWITCH (lbc0) into hosts. They have no
# IPv6 address unless ADDRGENMODE says so, and thus send nothing unasked.
hosts() {
	local n

	for n; do
		echo "netns add h$n"
		echo "link set ${SWITCH:-lbc0}p$n netns h$n name eth0"
	done | ip -batch -
	for n; do
		on "$n" ip -batch - <<-EOF
			address add $(address_of "$n")/16 dev eth0
			link set eth0 addrgenmode ${ADDRGENMODE:-none}
			link set eth0 up
		EOF
	done
}

# until_ok COMMAND...: repeat a command until it succeeds, up to 300 times.
until_ok() {
	local try

	for ((try = 0; try < 300; try++)); do
		if "$@" >/dev/null 2>&1; then
			return 0
		fi
		sleep 0.1
	done
	echo "gave up waiting for: $*" >&2
	return 1
}

is_listening() {
	[[ $(on "$1" ss -Hltn "sport = $2") ]]
}

# serve N [PORT]: start an iperf3 server for one test on a host.
serve() {
	on "$1" iperf3 --server --one-off --port "${2:-5201}" >/dev/null &
	until_ok is_listening "$1" "${2:-5201}"
}

mac_of() {
	local mac

	read -r _ _ mac _ < <(on "$1" ip -brief link show eth0)
	echo "$mac"
}

# announce N...: have the switch learn where these hosts are.
announce() {
	local n

	for n; do
		on "$n" frames-send -x "ffffffffffff$(mac_of "$n" | tr -d :)88b6" eth0
	done >/dev/null
}

# listen [-w] N: check the numbered frames that a host receives, until `heard`.
listen() {
	on "${*: -1}" frames-recv "${@:1:$#-1}" eth0 "/run/work/heard.${*: -1}" \
		>"/run/work/listener.${*: -1}"
}

# heard N: print what the host has received since `listen`, as JSON.
heard() {
	local pid

	pid=$(<"/run/work/listener.$1")
	kill "$pid"
	until [[ -s /run/work/heard.$1 ]]; do
		sleep 0.02
	done
	echo "$(<"/run/work/heard.$1")"
	: >"/run/work/heard.$1"
}

# counter NAME: print one of the switch's counters.
counter() {
	[[ $(lbcctl -j stats "${SWITCH:-lbc0}") =~ \"$1\":\ *([0-9]+) ]]
	echo "${BASH_REMATCH[1]}"
}

# counts NAME VALUE: whether a counter has reached a value.
counts() {
	(($(counter "$1") >= $2))
}

# settle: wait until the switch is empty and nothing more enters it.
settle() {
	local stats last='' now

	while stats=$(lbcctl -j stats "${SWITCH:-lbc0}"); do
		[[ $stats =~ \"frames_in\":\ *([0-9]+) ]]
		now=${BASH_REMATCH[1]}
		[[ $stats =~ \"frames_queued\":\ *([0-9]+) ]]
		if ((BASH_REMATCH[1] == 0)) && [[ $now == "$last" ]]; then
			return 0
		fi
		last=$now
		sleep 0.02
	done
	return 1
}

# warm PROGRAM...: load programs into the page cache. On instruction-counted
# time, the clock leaps ahead while the guest waits for the host's disk.
warm() {
	local program

	for program; do
		program=$(command -v "$program")
		ldd "$program" | grep -o '/[^ ]*' | xargs cat "$program" >/dev/null
	done
}

# End every process but the agent and this shell, and remove what they made.
reset_guest() {
	kill -KILL -1 2>/dev/null || true
	ip -all netns delete
	[[ ! -e /sys/module/lbc ]] || rmmod lbc
}
