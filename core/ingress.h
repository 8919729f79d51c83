/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The cells in a switch, by the input and the class that they came in by. As under
 * 802.1Qbb, that is what limits a lossless class, and pauses and resumes its sender.
 */
#ifndef _LBC_CORE_INGRESS_H
#define _LBC_CORE_INGRESS_H

#include <linux/list.h>

#include "core/core.h"

/* Some of the cells in the FIFOs, now and at most. */
struct lbc_level {
	u32 cells;
	u32 peak;
};

/**
 * struct lbc_account - one class at an input
 * @level: its cells
 * @xoff: with more, its sender is paused
 * @xon: with fewer, that is resumed
 * @limit: xoff and headroom together
 * @copies: what floods have added to that, since its sender was paused
 * @lossless: it has pfc, without which the four before mean nothing
 */
struct lbc_account {
	struct lbc_level level;
	u32 xoff;
	u32 xon;
	u32 limit;
	u32 copies;
	bool lossless;
};

/**
 * struct lbc_ingress - an input
 * @level: the cells of all its classes
 * @pausing: the classes whose sender it wants paused
 * @signal: in its core's list, from a change of @pausing until the owner has heard
 * @accounts: by class
 */
struct lbc_ingress {
	struct lbc_level level;
	u32 pausing;
	struct list_head signal;
	struct lbc_account accounts[LBC_MAX_CLASSES];
};

static inline void lbc_level_raise(struct lbc_level *level, u32 cells)
{
	level->cells += cells;
	if (unlikely(level->cells > level->peak))
		level->peak = level->cells;
}

/* Return 0, or the enum lbc_drop for which a lossless class has no room for @cells. */
static inline int lbc_account_refusal(const struct lbc_account *account, u32 cells)
{
	if (account->level.cells + cells > account->limit + account->copies)
		return LBC_A_DROPS_HEADROOM_FULL;
	return 0;
}

/*
 * Make room for a further copy of a flood. Copies bring a pause on like any cells, but a
 * frame takes headroom only once. A sender that obeys pauses never gets to the bound here.
 */
static inline void lbc_account_copy(struct lbc_account *account, u32 cells, u32 ports)
{
	u64 most = min_t(u64, (u64)account->limit * ports, S32_MAX - LBC_MAX_CELLS);

	account->copies = min_t(u64, account->copies + cells, most);
}

/* Pause or resume a class, by its cells. Return whether @in->pausing has changed. */
static inline bool lbc_ingress_review(struct lbc_ingress *in, u32 class)
{
	struct lbc_account *account = &in->accounts[class];
	u32 before = in->pausing;

	if (!account->lossless || account->level.cells < account->xon)
		in->pausing &= ~BIT(class);
	else if (account->level.cells > account->xoff)
		in->pausing |= BIT(class);
	if (!(in->pausing & BIT(class)))
		account->copies = 0;
	return in->pausing != before;
}

static __always_inline void lbc_ingress_add(struct lbc_ingress *in, u32 class, u32 cells)
{
	lbc_level_raise(&in->level, cells);
	lbc_level_raise(&in->accounts[class].level, cells);
}

static __always_inline void lbc_ingress_remove(struct lbc_ingress *in, u32 class, u32 cells)
{
	in->level.cells -= cells;
	in->accounts[class].level.cells -= cells;
}

/* @c leaves nothing auto. As lbc_ingress_review(). */
static inline bool lbc_ingress_configure(struct lbc_ingress *in, u32 class,
					 const struct lbc_class_settings *c)
{
	struct lbc_account *account = &in->accounts[class];

	account->lossless = c->pfc;
	account->xoff = c->xoff;
	account->xon = c->xon;
	account->limit = c->xoff + c->headroom;
	return lbc_ingress_review(in, class);
}

#endif /* _LBC_CORE_INGRESS_H */
