#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Install the Debian packages that a job needs and this machine lacks. On other
# systems, look for what is in them, and name what is missing.
#
# Usage: deps.sh GROUP...
#
# A group is a file in deps/. Each line has a Debian package, and the kind and
# name of something in it:
#
#   program     on PATH or in an sbin folder
#   static      a program that is linked statically
#   header      as #include names it
#   pkg-config  a module of pkg-config
#   library     a shared library, by its soname
#   perl        a module of Perl
#   python      a module of /usr/bin/python3
#   file        any of the paths that follow, which may be patterns
set -euo pipefail

groups=$(dirname "$0")/deps
PATH=$PATH:/usr/local/sbin:/usr/sbin:/sbin

# has KIND NAME...
has() {
	local path

	case $1 in
	program) type -P "$2" ;;
	static) path=$(type -P "$2") && ! ldd "$path" ;;
	header) "${CC:-cc}" -E -include "$2" - </dev/null ;;
	pkg-config) pkg-config --exists "$2" ;;
	library) [[ $(ldconfig -p) == *$'\t'"$2 "* ]] ;;
	perl) perl "-M$2" -e 1 ;;
	python) /usr/bin/python3 -c "import $2" ;;
	file)
		for path in "${@:2}"; do
			compgen -G "$path" && return
		done
		;;
	*) false ;;
	esac &>/dev/null
}

# What dpkg has installed, by name and by the names that it provides, since a
# release may rename a package. Empty unless apt manages this system.
declare -A installed=()
if has program apt-get && has program dpkg-query; then
	while IFS=$' ,' read -ra words; do
		[[ ${words[0]} == installed ]] || continue
		for name in "${words[@]:1}"; do
			installed[$name]=1
		done
	done < <(dpkg-query -Wf '${db:Status-Status} ${Package} ${Provides}\n')
fi
debian=${installed[apt]-}

declare -A missing=()
for group; do
	if [[ ! -f $groups/$group ]]; then
		echo "deps.sh: no group '$group'; choose from $(cd "$groups" && echo *)" >&2
		exit 2
	fi
	while read -ra words || ((${#words[@]})); do
		package=${words[0]-#}
		[[ $package != \#* ]] || continue
		if [[ $debian ]]; then
			[[ ${installed[$package]-} ]]
		else
			has "${words[@]:1}"
		fi || missing[$package]="${words[*]:1:2}"
	done <"$groups/$group"
done
((${#missing[@]})) || exit 0
mapfile -t packages < <(printf '%s\n' "${!missing[@]}" | sort)

if [[ ! $debian ]]; then
	echo "deps.sh: install these, and try again:"
	for package in "${packages[@]}"; do
		echo "  ${missing[$package]} (in Debian's $package)"
	done
	exit 1
fi >&2

# These groups serve guests that boot Debian's own kernels, which come from apt.
# shellcheck disable=SC2016
if [[ " $* " == *" "@(guest|emulator)" "* ]] &&
	! apt-get indextargets --no-release-info --format '$(RELEASE)' |
	grep -E '^(bookworm|trixie|forky|sid|(old|un)?stable|testing)' >/dev/null; then
	echo "deps.sh: this needs Debian's kernel for its guest, and none of this machine's" \
		"apt sources is Debian's. Run it in a container of Debian 12 or 13. An" \
		"experiment without commands needs no such kernel: try 'make lab'." >&2
	exit 1
fi

root=()
if ((EUID != 0)); then
	if ! has program sudo; then
		echo "deps.sh: as root, run: apt-get install ${packages[*]}" >&2
		exit 1
	fi
	root=(sudo)
fi
echo "Installing ${packages[*]}"
"${root[@]}" apt-get -qq update ||
	echo "deps.sh: warning: an apt source failed; going on with the others" >&2
"${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -y \
	-o DPkg::Lock::Timeout=600 install --no-install-recommends \
	"${packages[@]}" >/dev/null
