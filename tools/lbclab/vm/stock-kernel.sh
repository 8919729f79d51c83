#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Fetch one of Debian's kernels, once, and print the folder that holds it:
# vmlinuz, build/ (the KDIR) and lib/modules/. The host's boot setup stays as
# it is.
#
# Usage: stock-kernel.sh 6.1 | 6.12 | 6.12-rt
set -euo pipefail

# shellcheck source=tools/lbclab/vm/cache.sh
. "$(dirname "$(realpath "$0")")/cache.sh"

# find_packages VERSION FLAVOUR: the headers, common headers, build tools and image
# of the newest release that can be fetched whole. The metapackages will not do:
# Debian signs an image some time after its headers have replaced the last ones.
find_packages() {
	local pattern="^linux-headers-${1/./[.]}[.][^-]+(-[0-9]+)?-$2\$"
	local headers common kbuild image

	while read -r headers _; do
		common=$(depends "$headers" 'linux-headers-.*common') || continue
		kbuild=$(depends "$headers" linux-kbuild-) || continue
		for image in "${headers/headers/image}"{,-unsigned}; do
			if can_fetch "$headers" "$common" "$kbuild" "$image"; then
				echo "$headers $common $kbuild $image"
				return
			fi
		done
	done < <(apt-cache "${apt_options[@]}" search --names-only "$pattern" | sort -rV)
	false
}

# too_new FOLDER: whether its build tools need a newer C library than this one.
too_new() {
	[[ $(LC_ALL=C ldd "$1"/usr/lib/linux-kbuild-*/{scripts/mod,tools/objtool}/* 2>&1) == \
		*"version \`GLIBC_"*"not found"* ]]
}

# unroot FOLDER: have its files name each other by relative paths, so that it can
# be moved.
unroot() {
	# shellcheck disable=SC2016
	local here='$(dir $(realpath $(lastword $(MAKEFILE_LIST))))' tree

	sed -i "s|^include \(/.*\)\?/usr/src/|include $here../|" "$1/build/Makefile"
	for tree in "$1"/lib/modules/*; do
		ln -sfn ../../../build "$tree/build"
	done
}

# make_stock VERSION FLAVOUR SUITE: SUITE has it, if this machine's does not.
make_stock() {
	local packages headers release

	update_lists
	if ! read -ra packages < <(find_packages "$1" "$2"); then
		use_suite "$3"
		read -ra packages < <(find_packages "$1" "$2") ||
			die "neither this machine's apt sources nor $3 have Linux $1 for $2$(security_advice)"
	fi
	unpack "${packages[2]}"
	if too_new .; then
		rm -r usr
		die "this machine's apt sources have no Linux $1, and the build tools of" \
			"$3's need a newer C library$(security_advice)"
	fi
	unpack "${packages[@]:0:2}" "${packages[3]}"
	headers=${packages[0]}
	release=${headers#linux-headers-}

	if [[ -d usr/lib/modules ]]; then
		mkdir -p lib
		mv usr/lib/modules lib/
	fi
	ln -s "boot/vmlinuz-$release" vmlinuz
	ln -s "usr/src/$headers" build
	unroot .
	PATH=$PATH:/usr/sbin:/sbin depmod -b . "$release"
}

# A cache may have come from another machine, or from a version that did not look.
if [[ ${1-} == 6.* ]] && too_new "$cache/$1"; then
	rm -f "$cache/$1/.done"
fi
if [[ ${1-} == 6.* ]] && grep -qs '^include /' "$cache/$1/build/Makefile"; then
	unroot "$cache/$1"
fi

case ${1-} in
6.1) keep "$1" "" make_stock 6.1 amd64 bookworm ;;
6.12) keep "$1" "" make_stock 6.12 amd64 trixie ;;
6.12-rt) keep "$1" "" make_stock 6.12 rt-amd64 trixie ;;
*) die "usage: stock-kernel.sh 6.1|6.12|6.12-rt" ;;
esac
