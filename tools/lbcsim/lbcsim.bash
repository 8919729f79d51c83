# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
#
# Completion for lbcsim(1). The options and their choices come from its help.

_lbcsim()
{
	local cur prev words cword help argument
	_init_completion -s || return

	if ((cword == 1)); then
		mapfile -t COMPREPLY < <(compgen -W "run sweep replay analyze
			--help --version" -- "$cur")
		return
	fi

	help=$("$1" "${words[1]}" --help 2>/dev/null) || return
	argument=$(awk -v option="$prev" '/^  --/ && $1 == option { print $2 }' \
		<<<"$help")

	if [[ $argument == *'|'* ]]; then
		# A sweep takes a list, of which only the last item is open.
		mapfile -t COMPREPLY < <(compgen -P "${cur%"${cur##*,}"}" \
			-W "${argument//|/ }" -- "${cur##*,}")
	elif [[ $argument == [NX] ]]; then
		COMPREPLY=()
	elif [[ $argument == FILE || $cur != -* &&
		${words[1]} =~ ^(replay|analyze)$ ]]; then
		_filedir
	else
		mapfile -t COMPREPLY < <(compgen -W "$(awk '/^  --/ { print $1 }' \
			<<<"$help") --help" -- "$cur")
	fi
}

complete -F _lbcsim lbcsim
