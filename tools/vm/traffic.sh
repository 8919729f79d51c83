# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Traffic patterns for the demo and the tests, on top of lib.sh.

# shellcheck disable=SC2034
INCAST="0:3 5:3 10:3 12:3" COLLIDE="0:1 5:0 10:3 15:2"

# flows SECONDS SOURCE:DESTINATION...: each source sends numbered frames of six
# cells at its link's rate. Print the switch's counters at two moments in the
# steady state, and then what each destination heard.
flows() {
	local seconds=$1 flow to senders=()
	local -A macs

	shift
	for flow; do
		to=${flow#*:}
		[[ ! -v macs[$to] ]] || continue
		macs[$to]=$(mac_of "$to")
		announce "$to"
		listen -w "$to"
	done
	for flow; do
		on "${flow%:*}" frames-send -f "${flow%:*}" \
			-d "${macs[${flow#*:}]}" -l 1514 -n 10000000 -t 60 eth0 \
			>/dev/null &
		senders+=($!)
	done
	sleep "$seconds"
	lbcctl -j stats "${SWITCH:-lbc0}"
	sleep "$seconds"
	lbcctl -j stats "${SWITCH:-lbc0}"
	stop "${senders[@]}"
	settle
	for to in "${!macs[@]}"; do
		heard "$to"
	done
}
