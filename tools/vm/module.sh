#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build the module for a guest's kernel, with warnings as errors, and print the
# path of lbc.ko. Each kernel gets a copy of the sources, since Kbuild
# writes beside them.
#
# Usage: module.sh KERNEL [VARIANT [MAKE ARGUMENT]...]
set -euo pipefail

here=$(dirname "$(realpath "$0")")
top=$(realpath "$here/../..")
kernel=$("$here/kernel.sh" "$1")
dir=$top/build/module/$1
module=$dir/${2:-plain}/lbc.ko

mkdir -p "$dir/tests/kunit" "${module%/*}"
exec 9>"$dir/.lock"
flock 9
find "$dir" -type l -delete
"$top/scripts/module-files.sh" | (cd "$top" && xargs cp --parents -t "$dir" -u)
ln -sf "$top"/tests/kunit/* "$dir/tests/kunit"
ln -sfn "$top/tests/vectors" "$dir/tests/vectors"

"$top/tools/lbclab/vm/kbuild.sh" "$kernel" "$dir" W=1 KCFLAGS=-Werror "${@:3}"
# Without its debugging information it loads in a fraction of the time.
strip --strip-debug -o "$module.new" "$dir/lbc.ko"
if cmp -s "$module.new" "$module"; then
	rm "$module.new"
else
	mv "$module.new" "$module"
fi
echo "$module"
