/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _BENCH_CLOCK_H
#define _BENCH_CLOCK_H

#include <linux/types.h>

u64 bench_cpu_ns(void);

#endif /* _BENCH_CLOCK_H */
