/* SPDX-License-Identifier: GPL-2.0 */
/* What commands see: the host's files, under a layer that takes all writes. */
#ifndef _LBCLAB_ROOT_H
#define _LBCLAB_ROOT_H

#define ROOT	"/root"
#define MEMORY	"/memory"

void root_make(void);

#endif
