// SPDX-License-Identifier: GPL-2.0
/* Use an instruction of x86-64-v3, or with an argument one of AVX-512. */

#include <stdio.h>

int main(int argc, char **argv)
{
	(void)argv;
	if (argc > 1)
		__asm__ volatile("vpaddd %zmm0, %zmm0, %zmm0");
	__asm__ volatile("vpaddd %ymm0, %ymm0, %ymm0");
	printf("%d\n", !!__builtin_cpu_supports("x86-64-v3"));
	return 0;
}
