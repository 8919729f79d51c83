#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Fetch or build a guest's kernel, once, and print the folder that holds it.
# Nothing is installed: the host's boot setup stays as it is.
#
#   kernel.sh 6.1 | 6.12 | 6.12-rt   a stock Debian kernel
#   kernel.sh debug                  6.12 built with debug.config
#   kernel.sh debug-newest           the same, of Debian's newest backport
#   kernel.sh source | source-newest the source tree of either
#   kernel.sh own-source             a copy of the first, for a test to edit
#   kernel.sh tarball-6.1 | -newest  a package of the source, still packed
#   kernel.sh guest-packages         programs that only the guest runs
#   kernel.sh lab-programs           programs that only the lab's guest runs
#
# A kernel's folder has vmlinuz, build/ (the KDIR) and lib/modules/.
set -euo pipefail

here=$(dirname "$(realpath "$0")")
shared=$here/../lbclab/vm
# shellcheck source=tools/lbclab/vm/cache.sh
. "$shared/cache.sh"

# make_source VERSION
make_source() {
	tar -xf "$("$shared/source.sh" "$1")"/*.tar.* --strip-components=1
}

make_own_source() {
	cp -al "$("$here/kernel.sh" source)"/* .
}

# make_debug SOURCE
make_debug() {
	local source kbuild lost

	source=$("$here/kernel.sh" "$1")
	kbuild=(make -s -C "$source" "O=$PWD/build")
	echo "Building the debug kernel; this takes about 15 minutes, once."
	"${kbuild[@]}" "KCONFIG_ALLCONFIG=$here/debug.config" allnoconfig
	if lost=$(grep ^CONFIG_ "$here/debug.config" | grep -vxFf build/.config)
	then
		echo "kernel.sh: Kconfig dropped: $lost"
		return 1
	fi
	"${kbuild[@]}" "-j$(nproc)" bzImage modules
	"${kbuild[@]}" "INSTALL_MOD_PATH=$PWD" modules_install
	ln -s build/arch/x86/boot/bzImage vmlinuz
}

# Packages that would start daemons or hook into the boot if installed. The
# guest lays them over the host's files.
make_guest_packages() {
	update_lists
	unpack_with_missing "${guest_packages[@]}"
}
guest_packages=(podman mininet dkms udev prometheus)

# Those that the lab's tests run as commands, and the header of MPI.
make_lab_programs() {
	update_lists
	unpack_with_missing "${lab_programs[@]}"
	unpack libopenmpi-dev
}
lab_programs=(redis-server nginx-light openmpi-bin libopenmpi3 sockperf)

case ${1-} in
6.1 | 6.12 | 6.12-rt) exec "$shared/stock-kernel.sh" "$1" ;;
source) keep "$1" "" make_source 6.12 ;;
source-newest) keep "$1" "" make_source newest ;;
own-source) keep "$1" "" make_own_source ;;
tarball-*) exec "$shared/source.sh" "${1#*-}" ;;
debug | debug-newest)
	keep "$1" "$(grep ^CONFIG_ "$here/debug.config")" \
		make_debug "${1/debug/source}"
	;;
guest-packages) keep "$1" "${guest_packages[*]}" make_guest_packages ;;
lab-programs) keep "$1" "${lab_programs[*]}" make_lab_programs ;;
*)
	echo "usage: kernel.sh 6.1|6.12|6.12-rt|debug[-newest]|source[-newest]|" \
		"own-source|tarball-VERSION|guest-packages|lab-programs" >&2
	exit 2
	;;
esac
