# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for lbclab(1). The options come from its help, and the names of
# plots from its list of the first run's.

_lbclab()
{
	local cur prev words cword
	_init_completion -s || return

	if ((cword == 1)); then
		mapfile -t COMPREPLY < <(compgen -W \
			"run sweep report plot --help --version" -- "$cur")
	elif [[ $prev =~ ^--(set|seed|jobs|timeout|choose|hide|from|to)$ ]]; then
		COMPREPLY=()
	elif [[ $prev == --plot ]]; then
		mapfile -t COMPREPLY < <(compgen -W "$("$1" plot --list "${words[2]}" 2>/dev/null |
			awk '/^[a-z]/ { print $1 }')" -- "$cur")
	elif [[ $cur == -* ]]; then
		mapfile -t COMPREPLY < <(compgen -W "$("$1" "${words[1]}" --help 2>/dev/null |
			awk '/^  --/ { print $1 }') --help" -- "$cur")
	elif [[ ${words[1]} == report || ${words[1]} == plot ]]; then
		_filedir
	elif [[ $prev == --out ]]; then
		_filedir -d
	else
		_filedir toml
	fi
}

complete -F _lbclab lbclab
