/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_BITOPS_H
#define _LBC_STAND_IN_LINUX_BITOPS_H

#define BIT_ULL(n)	(1ULL << (n))
#define __ffs64(word)	((unsigned int)__builtin_ctzll(word))

#endif
