#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Print the commit that this tree is, with -dirty if it has been changed since.
# A copy of the tree that has no history may have the answer in a file COMMIT.
set -euo pipefail
cd "$(dirname "$0")/.."

if [[ -f COMMIT ]]; then
	cat COMMIT
elif [[ -e .git ]] && commit=$(git rev-parse HEAD 2>/dev/null); then
	git --no-optional-locks diff --quiet HEAD || commit+=-dirty
	echo "$commit"
else
	echo unknown
fi
