# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# What make shell starts with.

# shellcheck source=tools/vm/lib.sh
. "$LBC_TOP/tools/vm/lib.sh"

PS1='lbc-guest:\w# '
modprobe lbc rate=100mbit
hosts 0 1 2 3

cat <<'EOF'
This is a throw-away guest. It sees your files, but what it writes stays in it.
lbc0 has 16 ports of 100mbit. Ports 0 to 3 are eth0 in the namespaces h0 to h3,
with the addresses 10.0.0.1 to 10.0.0.4. Try:

  ip netns exec h0 ping -c 3 10.0.0.2
  ip netns exec h1 iperf3 -sD; ip netns exec h0 iperf3 -c 10.0.0.2 -t 60 >log &
  lbcctl top lbc0
  lbcctl set lbc0 mode balanced

Type exit to leave.
EOF
