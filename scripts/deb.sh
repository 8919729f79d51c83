#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# Build the lbc-dkms and lbc-tools packages into build/, or into FOLDER. The
# work is done in a copy of the tree, so that the tree itself stays as it is.
#
# Usage: deb.sh [FOLDER]
set -euo pipefail

top=$(realpath "$(dirname "$0")/..")
out=$(realpath -m "${1:-$top/build}")
version=$(<"$top/VERSION")

if [[ $(dpkg-parsechangelog -l "$top/debian/changelog" -S Version) != "$version" ]] ||
	! grep -qxF "PACKAGE_VERSION=\"$version\"" "$top/dkms.conf"; then
	echo "deb.sh: debian/changelog and dkms.conf must both give version $version" >&2
	exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/lbc" "$out"
cd "$top"
cp -R debian Documentation scripts tools dkms.conf VERSION "$work/lbc"
scripts/module-files.sh | xargs cp --parents -t "$work/lbc"
scripts/commit.sh >"$work/lbc/COMMIT"

cd "$work/lbc"
if ! env -u MAKEFLAGS -u MAKELEVEL -u WERROR \
	DEB_BUILD_OPTIONS="noautodbgsym ${DEB_BUILD_OPTIONS-}" \
	dpkg-buildpackage --build=binary --no-sign >"$work/log" 2>&1; then
	cat "$work/log" >&2
	exit 1
fi

rm -f "$out"/lbc-{dkms,tools}_*.deb
mv "$work"/*.deb "$out"
ls "$out"/lbc-{dkms,tools}_*.deb
