/* SPDX-License-Identifier: GPL-2.0 */
/* Samples as the rows of a recording. */
#ifndef _LBCCTL_ROWS_H
#define _LBCCTL_ROWS_H

#include "sample.h"

void rows_header(u32 classes);
void rows_print(const struct sample *sample, u32 only, u64 start_ns, u32 classes);

#endif
