#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Do everything at once, and at random, to two switches under traffic. Any step
# may fail, since another may just have removed what it works on. Each step that
# succeeds is logged to ./steps, and each snapshot of counters to ./snapshots.
#
# Usage: churn.sh SEED SECONDS

seed=$1

# shellcheck source=tests/vm/lib.sh
. "$LBC_TOP/tests/vm/lib.sh"

# The seeded RANDOM of a subshell would not move on, so this sets a variable.
pick() {
	local -n into=$1

	# shellcheck disable=SC2034
	into=${*:RANDOM % ($# - 1) + 2:1}
}

# The switch `home` is in the first namespace, and `away` in h9.
switch_do() {
	if [[ $switch == away ]]; then on 9 "$@"; else "$@"; fi
}

# Put the switch's ports in hosts 0 to 2, as far as they are free.
populate() {
	local n

	for n in 0 1 2; do
		echo "netns add h$n"
	done | ip -force -batch -
	for n in 0 1 2; do
		echo "link set ${switch}p$n netns h$n name $switch up"
	done | switch_do ip -force -batch -
}

create() {
	[[ -e /sys/module/lbc ]] || modprobe lbc ports=0
	[[ -e /run/netns/h9 ]] || ip netns add h9
	switch_do lbcctl add "$switch" ports 4 rate 2mbit voq_size 200
	populate
}

delete() {
	switch_do ip link delete "$switch"
}

reload() {
	rmmod lbc && modprobe lbc ports=0
}

kill_host() {
	ip netns delete "h$host"
}

kill_switch_namespace() {
	ip netns delete h9
}

change() {
	local settings

	pick settings "mode paper" "mode ordered" "mode balanced" "central vopq" \
		"rate 1mbit" "rate 5mbit" "rate 400gbit" "cell 64" "cell 1024" \
		"ports 3" "ports 9" "fc_delay 7" "fc_delay 0" "ecn 5" "ecn off" \
		"cb_pause 2 cb_resume 1" "vomq_pause 3 vomq_resume 3" \
		"voq_size 30" "memory_limit 1mb" "fdb_size 2" "cpu 0" "cpu 1"
	# shellcheck disable=SC2086
	switch_do lbcctl set "$switch" $settings
}

detach() {
	switch_do lbcctl detach "$switch" port "$host"
}

move() {
	on "$host" ip link set "$switch" netns "h$((RANDOM % 3))" up
}

tweak() {
	local how

	pick how "mtu 68" "mtu 1500" "mtu 9216" "address 02:00:00:00:00:0$host" \
		"txqueuelen 10"
	on "$host" ip -batch - <<<"
		link set $switch down
		link set $switch name other
		link set other name $switch
		link set $switch $how
		link set $switch up"
}

dump() {
	local what

	pick what queues fdb show
	switch_do lbcctl -j "$what" "$switch"
}

snapshot() {
	local stats

	stats=$(switch_do lbcctl -j stats "$switch") &&
		echo "${stats//[[:space:]]/}" >>snapshots
}

send() {
	local source

	pick source random "02:00:00:00:00:0$host"
	on "$host" frames-send -s "$source" -d "02:00:00:00:00:0$((RANDOM % 4))" \
		-n 300 -t 2 -l 64-1514 "$switch"
}

# worker NUMBER STEP...
worker() {
	local step switch host

	RANDOM=$((seed * 100 + $1))
	while ((SECONDS < end)); do
		pick step "${@:2}"
		pick switch home away
		pick host 0 1 2
		if "$step" &>/dev/null; then
			echo "$step" >>steps
		fi
	done
}

: >steps
: >snapshots
for switch in home away; do
	create &>/dev/null
done
end=$((SECONDS + $2))

worker 1 create create create create create delete reload kill_host \
	kill_switch_namespace &
worker 2 change change change detach &
worker 3 move tweak tweak populate &
worker 4 snapshot snapshot dump &
worker 5 send &
worker 6 send &
wait
