# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Functions that fetch Debian's packages into lbc's cache. They need no root and
# install nothing. Source this under `set -euo pipefail`.

cache=${LBC_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/lbc}
[[ $cache == /* ]] || cache=$PWD/$cache

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# Package lists of our own, so that apt never asks for a revision that the
# mirror has dropped.
apt_options=(-o "Dir::State::Lists=$cache/apt/lists"
	-o "Dir::Cache=$cache/apt" -o Debug::NoLocking=1
	-o "APT::Sandbox::User=$(id -un)")
machine_options=("${apt_options[@]}")

update_lists() {
	command -v apt-get >/dev/null ||
		die "kernels come from Debian's packages, and this machine has no apt-get"
	mkdir -p "$cache/apt/lists/partial" "$cache/apt/archives/partial"
	flock "$cache/apt" apt-get "${apt_options[@]}" -qq update ||
		echo "${0##*/}: warning: an apt source failed; going on with the others" >&2
}

# sources LABEL: the addresses of those that have this label, and have answered.
sources() {
	# shellcheck disable=SC2016
	apt-get "${machine_options[@]}" indextargets --format '$(REPO_URI)' \
		"Label: $1" | grep .
}

# Some of a release's packages, such as Debian 12's Linux 6.12, are only in its
# security suite. If apt lacks that, print the end of a message that says so.
security_advice() {
	local release

	release=$(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
	if sources Debian >/dev/null && ! sources Debian-Security >/dev/null; then
		echo "; add Debian's suite $release-security to apt's sources"
	fi
}

# The Debian mirror that this machine uses.
debian_mirror() {
	update_lists >&2
	sources Debian | sed -n 1p ||
		die "none of this machine's apt sources is Debian's, and answers"
}

# use_suite SUITE: from here on apt sees only this suite, such as trixie, of
# that mirror. It has lists of its own, which other suites' updates leave alone.
use_suite() {
	local keyring=/usr/share/keyrings/debian-archive-keyring.gpg
	local dir=$cache/apt/$1 mirror

	mirror=$(debian_mirror)
	mkdir -p "$dir/lists/partial"
	echo "deb [signed-by=$keyring] $mirror $1 main" >"$dir/sources.list"
	apt_options+=(-o "Dir::Etc::SourceList=$dir/sources.list"
		-o Dir::Etc::SourceParts=- -o "Dir::State::Lists=$dir/lists"
		-o "Dir::Cache=$dir" -o Dir::State::status=/dev/null)
	update_lists
}

# depends PACKAGE PATTERN: its first dependency whose name starts with PATTERN.
depends() {
	apt-cache "${apt_options[@]}" depends "$1" 2>/dev/null |
		awk -v name="^$2" '!found && $1 ~ /Depends:/ && $2 ~ name {
			print $2; found = 1 } END { exit !found }'
}

can_fetch() {
	apt-get "${apt_options[@]}" -qq --print-uris download "$@" &>/dev/null
}

# unpack PACKAGE...: into the current folder.
unpack() {
	local deb

	apt-get "${apt_options[@]}" -qq download "$@" ||
		die "cannot fetch $*$(security_advice)"
	for deb in *.deb; do
		dpkg -x "$deb" .
		rm "$deb"
	done
}

# unpack_with_missing PACKAGE...: these, and what they need and this machine
# lacks, to be laid over this machine's files.
unpack_with_missing() {
	local packages dir

	mapfile -t packages < <(apt-get "${apt_options[@]}" -s install \
		--no-install-recommends "$@" | awk '$1 == "Inst" { print $2 }')
	unpack "${packages[@]}" "$@"

	# On the host these are links into /usr, which a folder would hide.
	for dir in bin sbin lib lib64; do
		[[ -d $dir ]] || continue
		cp -al "$dir" usr/
		rm -r "$dir"
	done
}

# keep NAME KEY COMMAND...: print the cache's folder for NAME, after filling it
# by running COMMAND there, unless that has been done. Another KEY, which may be
# empty, means another folder.
keep() {
	local dir=$cache/$1${2:+-$(md5sum <<<"$2" | cut -c1-8)}

	mkdir -p "$cache"
	exec 9>"$dir.lock"
	flock 9
	if [[ ! -e $dir/.done ]]; then
		echo "Preparing $dir" >&2
		rm -rf "$dir"
		mkdir "$dir"
		cd "$dir" || exit
		"${@:3}" >&2
		touch .done
	fi
	echo "$dir"
}
