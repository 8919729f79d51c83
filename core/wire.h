/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One direction of a link, which sends bytes at its rate. Times are rounded up to
 * nanoseconds, but the remainder is kept, so back-to-back frames never drift.
 */
#ifndef _LBC_CORE_WIRE_H
#define _LBC_CORE_WIRE_H

#include <linux/bitops.h>
#include <linux/ktime.h>
#include <linux/math64.h>

/* A byte takes this many nanoseconds at one bit a second. */
#define LBC_BYTE_NS	((u64)BITS_PER_BYTE * NSEC_PER_SEC)

/**
 * struct lbc_wire - when a link is free
 * @rate: in bits a second
 * @free_at: the end of its last frame, rounded up
 * @spare: what that rounding added, in units of 1 / @rate of a nanosecond
 */
struct lbc_wire {
	u64 rate;
	ktime_t free_at;
	u64 spare;
};

/* Leave the wire idle until @time, unless it is busy for as long. */
static __always_inline void lbc_wire_idle(struct lbc_wire *wire, ktime_t time)
{
	if (time > wire->free_at) {
		wire->free_at = time;
		wire->spare = 0;
	}
}

/* Send @bytes, which take over a nanosecond, from @start or once the wire is free. */
static __always_inline void lbc_wire_send(struct lbc_wire *wire, ktime_t start, u32 bytes)
{
	u64 work, ns;

	lbc_wire_idle(wire, start);
	work = bytes * LBC_BYTE_NS - wire->spare;
	ns = DIV64_U64_ROUND_UP(work, wire->rate);
	wire->free_at += ns;
	wire->spare = ns * wire->rate - work;
}

/* A wait that was counted at another rate ends by @now. */
static inline void lbc_wire_set_rate(struct lbc_wire *wire, u64 rate, ktime_t now)
{
	if (rate != wire->rate)
		*wire = (struct lbc_wire) { rate, min(wire->free_at, now), 0 };
}

/* The time that @bytes take at @rate, rounded down. */
static inline u64 lbc_bytes_to_ns(u32 bytes, u64 rate)
{
	return div64_u64(bytes * LBC_BYTE_NS, rate);
}

/* The bytes that @rate sends in @ns, which is under a second, to within 1 in 10^5. */
static inline u64 lbc_ns_to_bytes(u64 ns, u64 rate)
{
	return DIV_ROUND_UP_ULL(ns * DIV_ROUND_UP_ULL(rate, BITS_PER_BYTE * 10),
				NSEC_PER_SEC / 10);
}

#endif /* _LBC_CORE_WIRE_H */
