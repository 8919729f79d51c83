#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Fetch a package of the kernel's source, once, and print the folder that holds
# it: a tarball, and a file `package` with the package's name and version.
#
# Usage: source.sh 6.12 | 6.1 | newest
set -euo pipefail

# shellcheck source=tools/lbclab/vm/cache.sh
. "$(dirname "$(realpath "$0")")/cache.sh"

take() {
	apt-get "${apt_options[@]}" -qq download "$1"
	# shellcheck disable=SC2016
	dpkg-deb --show --showformat '${Package} ${Version}\n' ./*.deb >package
	dpkg -x ./*.deb .
	find usr/src -type f -name 'linux-source-*.tar.*' -exec mv {} . \;
	rm -r usr ./*.deb
}

# fetch VERSION SUITE: SUITE has it, if this machine is Debian and its own does not.
fetch() {
	local package=linux-source-$1

	update_lists
	if ! can_fetch "$package" && (debian_mirror) &>/dev/null; then
		use_suite "$2"
	elif ! can_fetch "$package" && [[ $1 == 6.12 ]]; then
		package=$(depends linux-source linux-source-) ||
			die "this machine's apt sources have no linux-source"
	fi
	take "$package"
}

fetch_newest() {
	use_suite trixie-backports
	take "$(depends linux-source linux-source-)"
}

case ${1-} in
6.12) keep "tarball-$1" "" fetch 6.12 trixie ;;
6.1) keep "tarball-$1" "" fetch 6.1 bookworm ;;
newest) keep "tarball-$1" "" fetch_newest ;;
*) die "usage: source.sh 6.12|6.1|newest" ;;
esac
