#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The ssh of lbclab's commands. It starts a program on another host, as mpirun
# and its like expect, with no server and no keys. Its own input and output do
# not cross the network.

refuse() {
	echo "ssh: $*" >&2
	exit 255
}

# OpenSSH's options, which may stand before the host and after it.
options=46AaCfGgKkMNnqsTtVvXxYyB:b:c:D:E:e:F:I:i:J:L:l:m:O:o:P:p:Q:R:S:W:w:
host='' user=root detach=()
while :; do
	OPTIND=1
	while getopts "$options" option; do
		case $option in
		l) user=$OPTARG ;;
		f) detach=(setsid --fork) && exec </dev/null ;;
		n) exec </dev/null ;;
		[DGJLNOQRsVWw]) refuse "the lab's ssh only runs commands, and has no -$option" ;;
		\?) exit 255 ;;
		esac
	done
	shift $((OPTIND - 1))
	[[ ! $host && $# -gt 0 ]] || break
	host=$1
	shift
done

[[ $host ]] || refuse "usage: ssh [USER@]hN COMMAND"
[[ $host != *@* ]] || user=${host%@*}
host=${host##*@}
if [[ $host == localhost || $host == 127.0.0.1 ]]; then
	host=$HOSTNAME
elif [[ $host =~ ^10\.0\.([0-9]{1,3})\.([0-9]{1,3})$ ]]; then
	host=h$((10#${BASH_REMATCH[1]} * 256 + 10#${BASH_REMATCH[2]} - 1))
fi
[[ $host =~ ^h[0-9]+$ && -e /run/lbc/hosts/$host ]] ||
	refuse "the experiment has no host $host; an empty [port.N] makes host N"
((EUID == 0)) || refuse "only root can use the lab's ssh; use ssh USER@$host as root"

mapfile -t door <"/run/lbc/hosts/$host"
mapfile -td '' environment </run/lbc/environment
login=()
if [[ $user != root ]]; then
	group=$(id -g -- "$user") || exit 255
	login=(setpriv "--reuid=$user" "--regid=$group" --init-groups)
fi
(($# == 0)) || set -- -c -- "$*"
exec "${detach[@]}" nsenter "${door[@]}" "${login[@]}" env -i -C /run/lab \
	"${environment[@]}" "USER=$user" "LOGNAME=$user" /bin/bash "$@"
