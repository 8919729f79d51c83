/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands print, and the files that they leave in $LBC_OUT. */
#ifndef _LBCLAB_OUTPUTS_H
#define _LBCLAB_OUTPUTS_H

#include <stddef.h>

void outputs_make(size_t count);
int outputs_open(size_t command);
void outputs_hand_over_files(void);

#endif
