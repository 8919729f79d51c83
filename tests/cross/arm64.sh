#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Fetch what it takes to build for arm64, once, and print the folder that holds
# it: libs/, to link the tools against, and build/, the KDIR of this Debian's
# own kernel. The libraries' headers are the same as this machine's.
set -euo pipefail

# shellcheck source=tools/lbclab/vm/cache.sh
. "$(dirname "$(realpath "$0")")/../../tools/lbclab/vm/cache.sh"

# fetch_libraries: those of scripts/deps/tools, whatever this release calls them.
fetch_libraries() {
	local name path packages=()

	for name in libmnl libjson-c libmicrohttpd libcsv; do
		packages+=("$(depends "$name-dev" "$name")")
	done
	unpack "${packages[@]}" libncursesw6 libtinfo6
	mkdir libs
	while read -r path; do
		name=${path##*/}
		ln -s "../$path" "libs/${name%.*}"
	done < <(find . -regex '.*/lib[^/]*[.]so[.][0-9]+')
}

make_arm64() {
	local headers kbuild

	# Kbuild's tools run here, and so come from this machine's own lists.
	local own=("${apt_options[@]}")
	update_lists
	mkdir -p "$cache/apt/arm64/lists/partial"
	apt_options+=(-o APT::Architecture=arm64 -o APT::Architectures=arm64
		-o "Dir::State::Lists=$cache/apt/arm64/lists"
		-o "Dir::Cache=$cache/apt/arm64" -o Dir::State::status=/dev/null)
	update_lists

	fetch_libraries
	headers=$(depends linux-headers-arm64 linux-headers-)
	kbuild=$(depends "$headers" linux-kbuild-)
	unpack "$headers" "$(depends "$headers" 'linux-headers-.*common')"
	apt_options=("${own[@]}")
	unpack "$kbuild"
	sed -i "s| /usr/src/| $PWD/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "usr/src/$headers" build
}

keep arm64 "" make_arm64
