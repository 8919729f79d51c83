/* SPDX-License-Identifier: GPL-2.0 */
/* The CSV of a recording. lbclab's guest compiles this into its kernel too. */
#ifndef _LBC_TOOLS_ROW_H
#define _LBC_TOOLS_ROW_H

#include "lbc_snapshot.h"

/* Room for the header, or for a row whose names are escaped interface names. */
#define ROW_LEN		2560

#define ROW_SWITCH	((u32)-1)

/*
 * Each returns the end of the line that it has written. @classes is the same
 * throughout a recording; if it is above 1, that many classes have columns.
 */
char *row_header(char *text, u32 classes);
char *row_format(char *text, u64 time_ns, u32 port, const char *name,
		 const char *switch_name, const struct lbc_snapshot *snapshot, u32 classes);

#endif
