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
# IPv6 unless IPV6 is set, so that they send nothing unasked.
hosts() {
	local n

	[[ ! -e /proc/sys/net/ipv6 ]] || {
		echo 1 >/proc/sys/net/core/devconf_inherit_init_net
		echo $((!${IPV6:-0})) >/proc/sys/net/ipv6/conf/default/disable_ipv6
	}
	for n; do
		echo "netns add h$n"
		echo "link set ${SWITCH:-lbc0}p$n netns h$n name eth0"
	done | ip -batch -
	for n; do
		on "$n" ip -batch - <<-EOF
			address add $(address_of "$n")/16 dev eth0
			link set eth0 up
		EOF
	done
}

# until_ok COMMAND...: repeat a command until it succeeds, for about a minute.
until_ok() {
	local try

	for ((try = 0; try < 600; try++)); do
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
