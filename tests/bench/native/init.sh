#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Process 1 of the benchmark's native guest, whose root is this machine's, read-only.
# It runs each line of its console, and answers with the output and then "@".
set -e
LBC_TOP=${0%/tests/*}
export PATH=$LBC_TOP/tools/lbcctl:$LBC_TOP/build/guest/bin:/usr/sbin:/usr/bin:/sbin:/bin
# This kernel has none for nl-hosts to turn off.
export IPV6=1

busybox mount -t devtmpfs dev /dev
exec </dev/tty0 >/dev/tty0 2>&1
stty -echo
busybox mount -t proc proc /proc
busybox mount -t sysfs sys /sys
busybox mount -t ramfs run /run
# shellcheck source=tools/vm/lib.sh
. "$LBC_TOP/tools/vm/lib.sh"
# shellcheck source=tests/bench/work.sh
. "$LBC_TOP/tests/bench/work.sh"

while echo @ && read -r line; do
	eval "$line"
done
