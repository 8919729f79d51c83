/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_BITOPS_H
#define _LBC_STAND_IN_LINUX_BITOPS_H

#define BIT_ULL(n)	(1ULL << (n))

static inline unsigned long __ffs64(unsigned long long word)
{
#ifdef __x86_64__
	/* One instruction, as in the kernel. GCC's builtin takes three. */
	__asm__("rep; bsf %1, %0" : "=r" (word) : "rm" (word) : "cc");
	return word;
#else
	return __builtin_ctzll(word);
#endif
}

#endif
