#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
#
# The lbcctl of lbclab's commands. The switches are where process 1 is.
exec nsenter --net=/proc/1/ns/net /run/lbc/lbcctl "$@"
