# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Bash completion for lbcctl. The words come from "lbcctl help".

# Offer the lines of standard input, which are never expanded: names of
# switches and namespaces may hold anything.
_lbcctl_offer()
{
	local line

	while IFS= read -r line; do
		if [[ $line && $line == "${COMP_WORDS[COMP_CWORD]}"* ]]; then
			printf -v line %q "$line"
			COMPREPLY+=("$line")
		fi
	done
}

# $1 is lbcctl, and $2 the command. Print the help of the settings that the line
# can take: a port's or a class's if it names one, and otherwise the switch's.
_lbcctl_settings()
{
	local title=Settings part=${COMP_WORDS[first + 2]}

	[[ $part != port && $part != class ]] || ((COMP_CWORD == first + 2)) ||
		title="Settings of a $part"
	"$1" help "$2" 2>/dev/null | sed -n "/^$title:\$/,/^\$/p"
}

# $1 is lbcctl, and $2 the command. Print what may follow the switch's name.
_lbcctl_keywords()
{
	local settings

	settings=$(_lbcctl_settings "$1" "$2")
	if [[ ! $settings ]] || ((COMP_CWORD == first + 2)); then
		"$1" help "$2" 2>/dev/null | sed -n "s/^  $2 //p; s/^\t\t//p" |
			grep -ow '[a-z]\+'
	fi
	awk '/^  [a-z_]+ \(default / { print $1 }' <<<"$settings"
}

# $1 is lbcctl. Print the other switches, or the free ports of the one typed.
_lbcctl_peers()
{
	local typed=${COMP_WORDS[COMP_CWORD]}

	if [[ $typed == *:* ]]; then
		"$1" show "${typed%:*}" 2>/dev/null | name=${typed%:*} \
			awk '$5 == "down" && $6 == "-" { print ENVIRON["name"] ":" $1 }'
	else
		echo none
		"$1" show 2>/dev/null | name=${COMP_WORDS[first + 1]} \
			awk 'NR > 1 && $1 != ENVIRON["name"] { print $1 ":" }'
	fi
}

# $1 is lbcctl, and $2 a keyword. Print its values, where they can be listed.
_lbcctl_values()
{
	case $2 in
	netns)
		ls /run/netns 2>/dev/null
		;;
	container)
		podman ps --format '{{.Names}}' 2>/dev/null
		docker ps --format '{{.Names}}' 2>/dev/null
		;;
	engine)
		printf '%s\n' podman docker
		;;
	peer)
		_lbcctl_peers "$1"
		;;
	port)
		"$1" show "${COMP_WORDS[first + 1]}" 2>/dev/null |
			awk '/^CLASS / { exit } $1 ~ /^[0-9]+$/ { print $1 }'
		;;
	class)
		"$1" show "${COMP_WORDS[first + 1]}" 2>/dev/null |
			awk '$1 == "classes" { for (n = 0; n < $2; n++) print n }'
		;;
	*)
		# A range may end in ", or WORD or WORD". Anything else is a list of words.
		_lbcctl_settings "$1" set | sed -n "s/^\t$2 must be //p" |
			sed 's/.*, or //; /[0-9]/d; s/, \| or /\n/g'
		;;
	esac
}

# The functions above see first, the place of the command among the words.
_lbcctl_words()
{
	local first=1 command

	while ((first < COMP_CWORD)) && [[ ${COMP_WORDS[first]} == -* ]]; do
		((first++))
	done
	command=${COMP_WORDS[first]}

	if ((COMP_CWORD == first)) || [[ $command == help ]]; then
		"$1" help | awk '/^  [a-z]/ { print $1 }'
		((COMP_CWORD > first)) || printf '%s\n' help --json --version
	elif ((COMP_CWORD == first + 1)); then
		[[ $command == add ]] ||
			"$1" show 2>/dev/null | awk 'NR > 1 { print $1 }'
	elif (((COMP_CWORD - first) % 2 == 0)); then
		_lbcctl_keywords "$1" "$command"
	elif [[ ${COMP_WORDS[COMP_CWORD - 1]} =~ ^[a-z_]+$ ]]; then
		_lbcctl_values "$1" "${COMP_WORDS[COMP_CWORD - 1]}"
	fi
}

# Readline breaks lbc1:3 into three words, and replaces only the last.
_lbcctl()
{
	local words=() word previous kept

	for word in "${COMP_WORDS[@]:0:COMP_CWORD + 1}"; do
		if [[ $word =~ ^:+$ || ${previous-} =~ ^:+$ ]]; then
			words[-1]+=$word
			kept=${words[-1]%:*}:
		else
			words+=("$word")
			kept=
		fi
		previous=$word
	done
	local COMP_WORDS=("${words[@]}") COMP_CWORD=$((${#words[@]} - 1))

	COMPREPLY=()
	_lbcctl_offer < <(_lbcctl_words "$1")
	COMPREPLY=("${COMPREPLY[@]#"$kept"}")
	[[ ${COMPREPLY[*]} != *: ]] || compopt -o nospace 2>/dev/null
}

complete -F _lbcctl lbcctl
