#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Install the Debian packages that a job needs and this machine lacks.
# Usage: deps.sh GROUP...
set -euo pipefail

declare -A groups=(
	[tools]="gcc make libc6-dev pkgconf libmnl-dev libjson-c-dev
		libncurses-dev libcsv-dev"
	[guest]="qemu-system-x86 busybox-static cpio kmod pahole libelf1 xz-utils
		python3 iproute2 iputils-ping iperf3 ethtool tcpdump jq procps
		util-linux"
	[debug-kernel]="bc bison flex libelf-dev libssl-dev perl"
	[figures]="python3-matplotlib"
	[bench]="valgrind"
	[deb]="build-essential debhelper dh-dkms fakeroot"
	[test]="python3-pytest python3-yaml python3-jsonschema git socat tmux
		netsniff-ng nftables dnsmasq-base bpftrace linux-perf lintian
		bash-completion man-db parallel time clang libclang-rt-dev
		containernetworking-plugins crun openssl"
	[lint]="sparse clang-tidy shellcheck flake8 mypy python3-typeshed
		python3-ply python3-git"
)

missing=()
for group; do
	if [[ ! -v groups[$group] ]]; then
		echo "deps.sh: no group '$group'; choose from ${!groups[*]}" >&2
		exit 2
	fi
	for package in ${groups[$group]}; do
		state=$(dpkg-query -Wf '${db:Status-Status}' "$package" \
			2>/dev/null) || true
		[[ $state == *installed && $state != not-* ]] ||
			missing+=("$package")
	done
done
((${#missing[@]})) || exit 0

if ! command -v apt-get >/dev/null; then
	echo "deps.sh: not a Debian system; install these: ${missing[*]}" >&2
	exit 1
fi

root=()
((EUID == 0)) || root=(sudo)
echo "Installing ${missing[*]}"
"${root[@]}" apt-get -qq update
"${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -y \
	-o DPkg::Lock::Timeout=600 install --no-install-recommends \
	"${missing[@]}" >/dev/null
