#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Fetch or build a test kernel, once, and print the folder that holds it.
# Nothing is installed: the host's boot setup stays as it is.
#
#   kernel.sh 6.1 | 6.12 | 6.12-rt   a stock Debian kernel
#   kernel.sh debug                  6.12 built with debug.config
#   kernel.sh debug-newest           the same, of Debian's newest backport
#   kernel.sh source | source-newest the source tree of either
#   kernel.sh guest-packages         programs that only the guest runs
#
# A kernel's folder has vmlinuz, build/ (the KDIR) and lib/modules/.
set -euo pipefail

here=$(dirname "$(realpath "$0")")
cache=${LBC_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lbc}

# apt-get with package lists of our own, so that it needs no root and never
# asks for a revision that the mirror has dropped.
apt_options=(-o "Dir::State::Lists=$cache/apt/lists"
	-o "Dir::Cache=$cache/apt" -o Debug::NoLocking=1
	-o "APT::Sandbox::User=$(id -un)")

update_lists() {
	mkdir -p "$cache/apt/lists/partial" "$cache/apt/archives/partial"
	flock "$cache/apt" apt-get "${apt_options[@]}" -qq update
}

# From here on, apt sees only the backports of the next Debian release, from the
# mirror that this machine uses.
use_backports() {
	local list=$cache/apt/backports.list mirror

	update_lists
	# shellcheck disable=SC2016
	mirror=$(apt-get "${apt_options[@]}" indextargets --format '$(REPO_URI)' \
		'Label: Debian' | sed -n 1p)
	echo "deb $mirror trixie-backports main" >"$list"
	apt_options+=(-o "Dir::Etc::SourceList=$list" -o Dir::Etc::SourceParts=-
		-o APT::Get::List-Cleanup=0)
}

# The first dependency of package $1 whose name matches $2.
depends() {
	apt-cache "${apt_options[@]}" depends "$1" |
		awk -v name="^$2" '!found && $1 ~ /Depends:/ && $2 ~ name {
			print $2; found = 1 } END { exit !found }'
}

unpack() {
	local deb

	apt-get "${apt_options[@]}" -qq download "$@"
	for deb in *.deb; do
		dpkg -x "$deb" .
		rm "$deb"
	done
}

make_stock() {
	local image headers release

	update_lists
	image=$(depends "linux-image-$1" linux-image-)
	release=${image#linux-image-}
	headers=linux-headers-$release
	unpack "$image" "$headers" "$(depends "$headers" 'linux-headers-.*common')" \
		"$(depends "$headers" linux-kbuild-)"

	if [[ -d usr/lib/modules ]]; then
		mkdir -p lib
		mv usr/lib/modules lib/
	fi
	sed -i "s| /usr/src/| $PWD/usr/src/|" "usr/src/$headers/Makefile"
	ln -s "boot/vmlinuz-$release" vmlinuz
	ln -s "usr/src/$headers" build
	ln -sfn "$PWD/build" "lib/modules/$release/build"
	PATH=$PATH:/usr/sbin:/sbin depmod -b . "$release"
}

unpack_source() {
	unpack "$1"
	tar -xf "usr/src/$1.tar.xz" --strip-components=1
	rm -r usr/src usr/share
}

make_source() {
	update_lists
	unpack_source linux-source-6.12
}

make_newest_source() {
	use_backports
	update_lists
	unpack_source "$(depends linux-source linux-source-)"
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
	local packages dir

	update_lists
	mapfile -t packages < <(apt-get "${apt_options[@]}" -s install \
		--no-install-recommends "${guest_packages[@]}" |
		awk '$1 == "Inst" { print $2 }')
	unpack "${packages[@]}" "${guest_packages[@]}"

	# On the host these are links into /usr, which a folder would hide.
	for dir in bin sbin lib lib64; do
		[[ -d $dir ]] || continue
		cp -al "$dir" usr/
		rm -r "$dir"
	done
}
guest_packages=(podman mininet dkms udev prometheus)

case ${1-} in
6.1) recipe=(make_stock amd64) ;;
6.12 | 6.12-rt) recipe=(make_stock "$1-amd64") ;;
source) recipe=(make_source) ;;
source-newest) recipe=(make_newest_source) ;;
debug | debug-newest)
	recipe=(make_debug "${1/debug/source}")
	key=$(grep ^CONFIG_ "$here/debug.config")
	;;
guest-packages) recipe=(make_guest_packages) key=${guest_packages[*]} ;;
*)
	echo "usage: kernel.sh 6.1|6.12|6.12-rt|debug[-newest]|source[-newest]|guest-packages" >&2
	exit 2
	;;
esac

dir=$cache/$1${key:+-$(md5sum <<<"$key" | cut -c1-8)}
mkdir -p "$cache"
exec 9>"$dir.lock"
flock 9
if [[ ! -e $dir/.done ]]; then
	echo "Preparing $dir" >&2
	rm -rf "$dir"
	mkdir "$dir"
	cd "$dir"
	"${recipe[@]}" >&2
	touch .done
fi
echo "$dir"
