/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory that the guest shares with the host, which is its only way out.
 * Writing to it takes the same instructions whatever the host is doing.
 * engines/share.py is the other side.
 */
#ifndef _LBCLAB_SHARE_H
#define _LBCLAB_SHARE_H

#include <linux/types.h>
#include <stdio.h>

#include "fail.h"

#define SHARE_MESSAGE_SIZE	((1 << 20) - 4096)

/**
 * struct share - the start of that memory; the pieces of files follow
 * @running: the experiment has started
 * @now_ns: its time, for the progress bar
 * @delivered: its flows' bytes, likewise
 * @used: the length of the pieces
 * @message: a request for the host's files, and then the reply
 */
struct share {
	u64 running;
	u64 now_ns;
	u64 delivered;
	u64 used;
	_Alignas(4096) char message[SHARE_MESSAGE_SIZE];
};

extern struct share *share;

void share_open(void);
FILE *share_file(const char *name);
void share_copy(const char *name, const char *path);
void share_ask_host(void);
_Noreturn void share_finish(void);

/* End the run, with a sentence for the user. */
_Noreturn __printf(1, 2) void die(const char *format, ...);

/* Hand back the result of a system call, or of tools/lib, unless it failed. */
long sys(long result, const char *what);
long lib(long result);

#endif
