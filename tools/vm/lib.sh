# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Functions for the scripts that run in the guest. Host N is the namespace hN,
# which has port N as eth0, with the address 10.0.0.(N + 1); `on N COMMAND` runs
# a command there. The switch is $SWITCH, or lbc0.
#
# Starting a program takes the debug kernel tenths of a second, so these use the
# small ones of programs/ and busybox.

# load [PARAMETER]...: as modprobe lbc.
load() {
	busybox insmod "$LBC_MODULES/updates/lbc.ko" "$@"
}

# hosts N...: make these hosts. With IPV6=1 they have link-local addresses.
hosts() {
	nl-hosts "${SWITCH:-lbc0}" "$@"
}

# until_ok COMMAND...: repeat a command until it succeeds. It gives up after 300
# tries if the guest has nothing else to run, and after 3000 if it is at work.
until_ok() {
	local patience=3000 running

	while ((patience > 0)); do
		if "$@" >/dev/null 2>&1; then
			return 0
		fi
		busybox sleep 0.2
		read -r _ _ _ running _ </proc/loadavg
		patience=$((patience - (${running%/*} > 1 ? 1 : 10)))
	done
	echo "gave up waiting for: $*" >&2
	return 1
}

is_listening() {
	[[ $(on "$1" ss -Hltn "sport = $2") ]]
}

# serve N [PORT]: start an iperf3 server for one test on a host. From then
# on iperf3 keeps its temporary files out of /tmp: see `warm`.
serve() {
	export TMPDIR=/run/work
	on "$1" iperf3 --server --one-off --port "${2:-5201}" >/dev/null &
	until_ok is_listening "$1" "${2:-5201}"
}

mac_of() {
	on "$1" frames-send -m eth0
}

# announce N...: have a quiet switch learn where these hosts are. The flooded
# copies are gone by the end, so that no later wait can take them for its own.
announce() {
	local n

	for n; do
		on "$n" frames-send -a eth0
	done >/dev/null
	settle
}

# listen [-w | -c] N: check the numbered frames that a host receives, until `heard`.
listen() {
	: >"/run/work/heard.${*: -1}"
	on "${*: -1}" frames-recv "${@:1:$#-1}" eth0 "/run/work/heard.${*: -1}" \
		>"/run/work/listener.${*: -1}"
}

has_line() {
	read -r _ <"$1"
}

# heard N: print what the host has received since `listen`, as JSON. Call
# `settle` first.
heard() {
	kill "$(<"/run/work/listener.$1")"
	until_ok has_line "/run/work/heard.$1"
	printf '%s\n' "$(<"/run/work/heard.$1")"
}

# counter [port P] NAME: print a counter of the switch, or of one of its ports.
counter() {
	nl-wait "${SWITCH:-lbc0}" "$@" 0
}

# await [port P] NAME VALUE: wait until a counter has reached a value. Choose one
# that only the awaited traffic can raise, and that stays there once it has.
await() {
	nl-wait "${SWITCH:-lbc0}" "$@" >/dev/null
}

# settle: wait until the switch is empty and its frames have been received. It
# cannot see into a port's qdisc or ring, so let the senders end first:
# frames-send does so only once its frames have entered the switch.
settle() {
	nl-wait "${SWITCH:-lbc0}"
}

# received: wait only until the frames that have left a switch are received.
received() {
	nl-wait
}

# stop PID...: end these runs of frames-send, and wait until they have.
stop() {
	kill "$@" 2>/dev/null || true
	wait "$@"
}

# warm PROGRAM...: load programs into the page cache. On instruction-counted
# time, the clock leaps ahead while the guest waits for the host's disk.
warm() {
	local program

	for program in "$@" busybox "$LBC_TOP"/build/guest/bin/*; do
		program=$(command -v "$program")
		{ ldd "$program" 2>&1 || true; } | awk '$3 ~ /^\// { print $3 }' |
			xargs cat "$program" >/dev/null
	done
}

# End every process but the agent and this shell, and remove what they made.
reset_guest() {
	kill -KILL -1 2>/dev/null || true
	[[ ! -e /sys/module/lbc ]] || busybox rmmod lbc
	if compgen -G '/run/netns/*' >/dev/null; then
		busybox umount -l /run/netns/*
	fi
	# A file left in /run/work could satisfy a later test's wait for its own.
	busybox rm -rf /run/netns/* /run/work/*
}
