#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Process 1 of the guest: finish booting, and then run the scripts that the host
# sends over a virtio port. A script ends in a NUL. The answer is its exit
# status, its output and its errors, each ended by a NUL.

set -a
# shellcheck source=/dev/null
. /run/lbc-guest.env
PATH=$LBC_TOP/tools/lbcctl:$LBC_TOP/tools/lbcsim:$LBC_TOP/build/guest/bin
PATH+=:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
set +a
export HOME=/root LANG=C.UTF-8 PYTHONDONTWRITEBYTECODE=1

mkdir -p /dev/pts /dev/shm /run/agent /run/lock /run/work /usr/lib/modules
mount -t devpts devpts /dev/pts
mount -t debugfs debugfs /sys/kernel/debug
ln -s /proc/self/fd /dev/fd
ln -s fd/0 /dev/stdin
ln -s fd/1 /dev/stdout
ln -s fd/2 /dev/stderr
rm -rf "/usr/lib/modules/$LBC_RELEASE"
ln -s "$LBC_MODULES" "/usr/lib/modules/$LBC_RELEASE"
echo lbc-guest >/proc/sys/kernel/hostname
ip link set lo up
# The debug kernel gathers lock statistics, and scans for leaks, only if asked.
if [[ -e /proc/lock_stat ]]; then
	echo 0 >/proc/sys/kernel/lock_stat
	echo scan=off >/sys/kernel/debug/kmemleak
fi
cd /run/work || exit

# shellcheck source=tools/vm/lib.sh
. "$LBC_TOP/tools/vm/lib.sh"

until port=$(compgen -G '/dev/vport*'); do
	sleep 0.1
done
exec {host}<>"$port"

n=0
while IFS= read -r -d '' -u "$host" script; do
	log=/run/agent/$((++n))
	(
		set -e -o pipefail
		eval "$script"
	) </dev/null >"$log.out" 2>"$log.err" {host}>&-
	printf '%d\0%s\0%s\0' $? "$(<"$log.out")" "$(<"$log.err")" >&"$host"
done
