/* SPDX-License-Identifier: GPL-2.0 */
/* Asking the host a question, from the emulated guest. */
#ifndef _LBCLAB_BELL_H
#define _LBCLAB_BELL_H

#include "lab_share.h"

#define BELL_MESSAGE_SIZE	(LAB_TRAFFIC - LAB_MESSAGE)

/* Returns the place of the question, and then of its answer. */
char *bell_open(void);
void bell_ring(void);

#endif
