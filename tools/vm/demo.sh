#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# What make demo runs in the guest.
set -e -o pipefail

# shellcheck source=tools/vm/lib.sh
. "$LBC_TOP/tools/vm/lib.sh"
# shellcheck source=tools/vm/traffic.sh
. "$LBC_TOP/tools/vm/traffic.sh"

show() {
	printf '\n$ %s\n' "$*"
	"$@"
}

# row TRAFFIC MODE FLOW...: one line of the table, from a switch of its own.
row() {
	# The clock leaps while the guest waits for the host, so nothing may age.
	lbcctl add lbc0 rate 100mbit mode "$2" ageing_time 1000000
	hosts 0 1 2 3 5 10 12 15
	flows 0.3 "${@:3}" | jq --slurp --raw-output --arg flows "${*:3}" '
		def change(f): (.[1] | f) - (.[0] | f);
		def sent: .frames_in - .frames_queued - (.drops | add);
		change(.slots + .slipped_slots) as $slots |
		. as $all | [$flows | splits(" ") | split(":")[0] | tonumber |
			. as $n | $all | 600 * change(.ports[$n] | sent) / $slots
		] as $shares | [
			($shares | add), ($shares | min), ($shares | max),
			change(.latency_sum_ns) / change(.frames_out) / 1e6,
			100 * change(.reordered_cells) / change(.cells_out),
			change(.drops | add)
		] | @tsv' | xargs printf '%-8s %-9s %6.0f %% %6.0f %% %6.0f %% %7.1f ms %7.1f %% %7d\n' \
		"$1" "$2"
	lbcctl del lbc0
	ip -all netns delete
}

warm iperf3 ping ss sleep lbcctl ip jq xargs /usr/bin/printf
echo "Linux $(uname -r) in QEMU, where one instruction takes one nanosecond."

show modprobe lbc rate=100mbit
for n in 1 2; do
	show ip netns add "h$n"
	show lbcctl attach lbc0 netns "h$n" port "$n" name eth0 address "10.0.0.$n/24"
done
show ip netns exec h1 ping -c 3 10.0.0.2
serve 2
show ip netns exec h1 iperf3 --client 10.0.0.2 --time 3
show lbcctl stats lbc0
lbcctl del lbc0
ip -all netns delete

cat <<EOF

The modes under the same traffic. Four senders each try to fill their link.
  incast:   all send to one port ($INCAST), so at best they share 100 %.
  collide:  each has a port to itself ($COLLIDE), but the paper's
            schedule sends them all through the same central queues.
Rates are shares of one port's. Delay is the mean time in the fabric.

EOF
printf '%-8s %-9s %8s %8s %8s %10s %9s %7s\n' \
	traffic mode total slowest fastest delay reordered drops
for mode in paper ordered balanced gated oq; do
	# shellcheck disable=SC2086
	row incast $mode $INCAST
done
for mode in paper ordered balanced gated oq; do
	# shellcheck disable=SC2086
	row collide $mode $COLLIDE
done
