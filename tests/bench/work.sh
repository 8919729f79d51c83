# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# The benchmark's set-ups and loads, on top of tools/vm/lib.sh. A set-up joins
# hosts 0 and 1, or has host 0 hold all the ports.

# shellcheck disable=SC2034
SWITCH=bench
TRACING=/sys/kernel/tracing/instances/lbc-bench

teardown() {
	local netns

	for netns in /run/netns/*; do
		[[ ! -e $netns ]] || ip netns pids "${netns##*/}"
	done | xargs -r kill 2>/dev/null || true
	[[ ! -d $TRACING ]] || rmdir "$TRACING"
	ip -all netns delete
	ip link delete bench 2>/dev/null || true
}

# with_lbc [SETTING VALUE]...: also with the other hosts of $HOSTS.
with_lbc() {
	lbcctl add bench "$@"
	# shellcheck disable=SC2086
	hosts ${HOSTS:-0 1}
	on 0 ping -qc1 -W5 10.0.0.2 >/dev/null
}

# A bridge and veth pairs, which like lbc's ports start with TSO off.
with_bridge() {
	local n

	ip link add bench up type bridge
	for n in ${HOSTS:-0 1}; do
		ip link add "benchp$n" type veth peer name "leg$n"
		ip link set "leg$n" master bench up
		ethtool -K "benchp$n" tso off >/dev/null
		ethtool -K "leg$n" tso off >/dev/null
	done
	# shellcheck disable=SC2086
	hosts ${HOSTS:-0 1}
	until_ok on 0 ping -qc1 -W1 10.0.0.2
}

# offload FEATURE on|off: on the hosts, and on the bridge's legs if any.
offload() {
	local n

	for n in ${HOSTS:-0 1}; do
		on "$n" ethtool -K eth0 "$@" >/dev/null
		if [[ $1 == tso ]] && ip link show "leg$n" >/dev/null 2>&1; then
			ethtool -K "leg$n" "$@" >/dev/null
		fi
	done
}

# The rate of one flow in its second second, as its receiver saw it.
tcp_mbit() {
	serve 1
	on 0 iperf3 --json --client 10.0.0.2 --omit 1 --time 1 |
		jq '.end.sum_received.bits_per_second / 1e6'
}

# sixteen_flows MILLISECONDS: from hosts 4 to 19, four to each of hosts 0 to 3.
sixteen_flows() {
	local n flows=()

	for n in {4..19}; do
		flows+=("$n:$((n % 4))")
	done
	tcp-load "$1" "${flows[@]}"
}

# kernel_load tcp|udp WARM_UP_MS MS FROM:TO...: in the native guest. See native/load.c.
kernel_load() {
	echo "$*" >/sys/module/load/parameters/run
	cat /sys/module/load/parameters/run
}

# pktgen_add DEVICE MAC COUNT BYTES [DELAY]: have host 0 send frames. They are for
# a group that the receiver has not joined, so that it spends little on them.
pktgen_add() {
	on 0 bash -es "$@" <<-'EOF'
		echo "add_device $1" >/proc/net/pktgen/kpktgend_0
		for setting in "count $3" "pkt_size $4" "dst_mac $2" "delay ${5:-0}" \
			"src_min 10.0.0.1" "src_max 10.0.0.1" "dst 224.0.0.200"; do
			echo "$setting" >"/proc/net/pktgen/$1"
		done
	EOF
}

received() {
	on "$1" ip -json -stats link | jq 'map(.stats64.rx.packets) | add'
}

# pktgen_rate N: frames a second that host N receives while pktgen runs.
pktgen_rate() {
	local before us

	before=$(received "$1")
	us=$(on 0 bash -ec 'echo start >/proc/net/pktgen/pgctrl
		cat /proc/net/pktgen/*[0-9] |
			sed -n "s/^Result: OK: \([0-9]*\)(.*/\1/p" | sort -n | tail -1')
	echo $((($(received "$1") - before) * 1000000 / us))
}

# small_frames COUNT: from host 0 to host 1.
small_frames() {
	pktgen_add eth0 "$(mac_of 1)" "$1" 64
	pktgen_rate 1
}

# busy_ports PORTS COUNT BYTES [SETTING VALUE]...: in a switch of 64 ports, each
# of the first PORTS sends its share of COUNT frames to the next.
busy_ports() {
	local n macs

	lbcctl add bench ports 64 "${@:4}"
	ip netns add h0
	for ((n = 0; n < $1; n++)); do
		echo "link set benchp$n netns h0"
	done | ip -batch -
	for ((n = 0; n < $1; n++)); do
		echo "link set benchp$n addrgenmode none"
		echo "link set benchp$n up"
	done | on 0 ip -batch -
	mapfile -t macs < <(lbcctl -j show bench | jq -r '.devices[].address')
	for ((n = 0; n < $1; n++)); do
		on 0 frames-send "benchp$n" >/dev/null
	done
	# pktgen's own cost grows with its senders, so there are always 64. Any
	# delay makes them take turns, rather than run one by one.
	for ((n = 0; n < 64; n++)); do
		pktgen_add "benchp$((n % $1))@$n" "${macs[(n + 1) % $1]}" \
			$(($2 / 64)) "$3" 1000
	done
	pktgen_rate 0
}

# full_link COUNT: after a second of idling, send full-size frames back to back.
full_link() {
	local mac

	mac=$(mac_of 1)
	listen -w 1
	sleep 1
	on 0 frames-send -d "$mac" -l 1514 -n "$1" eth0 >/dev/null
	settle
	heard 1
}

ping_us() {
	on 0 ping -qc 200 -i 0.01 10.0.0.2 | awk -F/ '/^rtt/ { print 1000 * $5 }'
}

# A tracepoint that is in use turns the express path off. This one only waits for
# a trigger that never fires, which costs a frame far less than to record it.
step_every_cell() {
	mountpoint -q /sys/kernel/tracing ||
		mount -t tracefs tracefs /sys/kernel/tracing
	mkdir "$TRACING"
	echo 'enable_event:lbc:lbc_frame_voq if len == 0' \
		>"$TRACING/events/lbc/lbc_drop/trigger"
}

# Free memory in KiB, once what was freed has come back.
free_kib() {
	sleep 3
	awk '/^MemFree:/ { print $2 }' /proc/meminfo
}

# The KiB and the seconds that a switch of 1024 ports takes. Only the request is
# timed, since counted time leaps while a program is read from the host.
empty_switch() {
	local before seconds

	before=$(free_kib)
	seconds=$(nl-probe -t new bench ports 1024)
	echo $((before - $(free_kib)))
	echo "$seconds"
}

# The KiB that as many plain netdevs take.
dummy_devices() {
	local before

	ip netns add h0
	before=$(free_kib)
	printf 'link add dummy%d type dummy\n' {1..1025} | on 0 ip -batch -
	echo $((before - $(free_kib)))
}

# With a sender on each CPU: the frames that they sent, and then for some locks
# the name, how often it was taken, and how often someone had to wait for it.
lock_statistics() {
	local n senders=()

	modprobe lbc ports=0
	lbcctl add bench rate 100gbit
	hosts 0 1 2 3
	announce 2 3
	echo 0 >/proc/lock_stat
	echo 1 >/proc/sys/kernel/lock_stat
	for n in 0 1; do
		on "$n" taskset -c "$n" frames-send -d "$(mac_of $((n + 2)))" \
			-n 10000 eth0 >/dev/null &
		senders+=($!)
	done
	wait "${senders[@]}"
	echo 0 >/proc/sys/kernel/lock_stat
	counter frames_out
	awk '$1 ~ /^(&lan->lock|_xmit_ETHER.*|&sch->q.lock):$/ && NF > 9 {
		print $1, $9, $3 }' /proc/lock_stat
}
