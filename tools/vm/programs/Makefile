# SPDX-License-Identifier: GPL-2.0
# The programs behind the functions of lib.sh and traffic.sh.

PROGRAMS := frames-send frames-recv on nl-hosts nl-wait

include ../../common.mk
include rules.mk

$(BIN)/nl-wait: softirqs.c
