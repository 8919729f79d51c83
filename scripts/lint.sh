#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Run one of the checks of make lint. The compilers' own warnings, W=1 for the
# module and -Wall -Wextra for the tools, are errors in make test's builds.
set -euo pipefail
cd "$(dirname "$0")/.."

files() {
	git ls-files -z --cached --others --exclude-standard -- "$@"
}

kernel_files() {
	scripts/module-files.sh | grep '\.[ch]$' | tr '\n' '\0'
	files 'tests/kunit/*.[chS]' 'tests/lab/modules/*.c' 'tools/lbclab/examples/*.c' \
		tools/lbclab/guest/{dilate,include,native,traffic}/'*.[ch]'
}

kernel_script() {
	echo "$(tools/vm/kernel.sh source)/scripts/$1"
}

# Build the modules of the lab's emulated guest, with W=1 and sparse.
lab_modules() {
	PYTHONPATH=tools/lbclab/src /usr/bin/python3 -Bc 'if True:
		from pathlib import Path
		from lbclab.engines import cache, sources
		cache.lay_out(sources.kernel_code("dilate", "m"), Path("build/lab-modules"))' &&
		tools/lbclab/vm/kbuild.sh "$(tools/vm/kernel.sh 6.12)" "$PWD/build/lab-modules" W=1 C=2
}

case ${1-} in
checkpatch)
	# It learns the kernel's own mixed-case names, and keeps them in its folder.
	mkdir -p build
	kernel_files | sed -z "s,^,$PWD/," | env -C build xargs -0 \
		"$(kernel_script checkpatch.pl)" --root "$(tools/vm/kernel.sh source)" \
		--strict --quiet --show-types --file
	;;
kernel-doc)
	kernel_files | xargs -0 "$(kernel_script kernel-doc)" -none -Werror
	;;
sparse)
	# sparse exits with 0 after a warning, so any word from it is a failure.
	# Fetching the kernel has words of its own, and so comes first.
	tools/vm/kernel.sh 6.12 >/dev/null
	report=$({ tools/vm/module.sh 6.12 "" C=2 && lab_modules; } 2>&1 >/dev/null) ||
		report+=" (the build failed)"
	[[ ! $report ]] || {
		echo "$report"
		exit 1
	}
	;;
clang-tidy)
	dirname tools/*/Makefile tools/vm/programs/Makefile tests/*/Makefile |
		xargs -P "$(nproc)" -I FOLDER make -s -C FOLDER tidy
	;;
shellcheck)
	files '*.sh' '*.bash' '*.bashrc' .ci/run tools/vm/init |
		xargs -0 shellcheck --external-sources
	;;
flake8)
	files '*.py' tools/lbclab/lbclab | xargs -0 /usr/bin/python3 -m flake8
	;;
eslint)
	# A Node.js that is not Debian's does not look where Debian's modules are.
	files '*.js' | NODE_PATH=/usr/share/nodejs xargs -0 eslint --format unix
	;;
mypy)
	files 'tools/*.py' ':!tools/lbclab/lbclab.py' 'scripts/*.py' 'tests/vm/*.py' 'tests/bench/*.py' \
		tests/jobs.py 'tests/pages/made*.py' |
		MYPYPATH=tools/vm xargs -0 /usr/bin/python3 -m mypy --strict \
			--cache-dir build/mypy
	;;
spdx)
	# shellcheck disable=SC2016
	files '*.[chS]' '*.py' '*.sh' '*.bash*' '*Makefile' '*.mk' '*Kbuild*' \
		'*.md' '*.[1-8]' '*.yaml' '*.js' '*.css' '*.html' |
		xargs -0 awk 'FNR == 1 { untagged[FILENAME] }
			FNR < 4 && /SPDX-License-Identifier/ { delete untagged[FILENAME] }
			END { for (name in untagged) { print name; bad = 1 } exit bad }'
	;;
*)
	echo "lint.sh: no check '${1-}'" >&2
	exit 2
	;;
esac
