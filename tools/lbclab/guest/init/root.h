/* SPDX-License-Identifier: GPL-2.0 */
/* What commands see: the host's files, under a layer that takes all writes. */
#ifndef _LBCLAB_ROOT_H
#define _LBCLAB_ROOT_H

void root_make(void);
void root_enter(void);

#endif
