#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# List the files that the module is built from, relative to the top of the tree.
set -euo pipefail
cd "$(dirname "$0")/.."

printf '%s\n' Kbuild lbc_*.[ch] {netlink,device,datapath,core,fabric,include}/*.[ch]
