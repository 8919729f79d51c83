// SPDX-License-Identifier: GPL-2.0
/*
 * The slot clock.
 *
 * A slot can be far shorter than a timer can fire, so an hrtimer only schedules
 * a NAPI poll, and the poll runs all the slots that have come due. Slots in
 * which nothing moves are skipped, and the timer sleeps through them. With
 * nothing to do it is off, until a sender kicks the clock.
 *
 * Expiries are moderated like a NIC's interrupts: close together after a lull,
 * so that a lone frame is on time, and tick_us apart under load, so that frames
 * are delivered in batches.
 *
 * Three bounds keep the machine responsive. A poll does a limited amount of
 * work, a run of polls lasts a limited time, and after each run the clock rests
 * for a quarter of the time that it took. If that leaves the fabric too far
 * behind, the clock slips: it gives the time up, rather than catch up in a
 * burst.
 */

#include <linux/netdevice.h>

#include "datapath/clock.h"
#include "datapath/deliver.h"
#include "datapath/link.h"
#include "datapath/state.h"

/* A poll's work, in the units of lbc_fabric_run(): about 0.5M instructions. */
#define LBC_POLL_EFFORT		4096
#define LBC_RUN_NS		NSEC_PER_MSEC
#define LBC_MAX_REST_NS		(20 * NSEC_PER_MSEC)

/* The tick is short until this many polls and frames come without a lull. */
#define LBC_SHORT_TICK_NS	(4 * NSEC_PER_USEC)
#define LBC_PRESSURE_HIGH	32
#define LBC_LULL_NS		(200 * NSEC_PER_USEC)

/* Go straight to the slot before a cell next moves, but not past @limit. */
static void lbc_clock_skip(struct lbc_fabric *f, u64 limit)
{
	u64 to = min(limit, lbc_fabric_still_until(f));

	if (to > f->slot)
		lbc_fabric_skip(f, to - f->slot);
}

/* The fabric's slot, or a later one if nothing has had to move since. */
u64 lbc_clock_slot(const struct lbc_switch *sw)
{
	const struct lbc_fabric *f = sw->fabric;

	lockdep_assert_held(&sw->lock);
	if (!llist_empty(&sw->links.woken) && !sw->links.held)
		return f->slot;
	return max(f->slot, min3(lbc_slot_at(&sw->time, ktime_get()), lbc_links_next(sw),
				 lbc_fabric_still_until(f)));
}

/* Bring the slot number of an idle switch up to the present. */
void lbc_clock_skip_idle(struct lbc_switch *sw)
{
	lbc_clock_skip(sw->fabric, lbc_clock_slot(sw));
}

/* Return the slot that is due at @time, once the clock has slipped if it must. */
static u64 lbc_clock_target(struct lbc_switch *sw, ktime_t time)
{
	u64 now = lbc_slot_at(&sw->time, time);

	lbc_clock_skip(sw->fabric, min(now, lbc_links_next(sw)));
	if (unlikely(now > sw->fabric->slot + sw->time.max_lag)) {
		now = lbc_timebase_slip(&sw->time, time, sw->fabric->slot);
		lbc_links_retime(sw);
	}
	return now;
}

/* Admit frames and run slots up to slot @now. Return whether it got there. */
static bool lbc_clock_advance(struct lbc_switch *sw, u64 now, int budget)
{
	struct lbc_fabric *f = sw->fabric;
	int effort = LBC_POLL_EFFORT;

	while (f->frames_done < budget) {
		u64 next = lbc_links_admit(sw, &effort);

		if (effort <= 0)
			break;
		if (f->slot >= now)
			return true;
		if (lbc_fabric_is_empty(f)) {
			lbc_fabric_skip(f, min(next, now) - f->slot);
			effort--;
		} else {
			effort = lbc_fabric_run(f, min(next, now), effort);
		}
	}
	return false;
}

/**
 * struct lbc_poll - what a poll leaves to do
 * @number: of the poll
 * @behind: work that is due already, and can be done
 * @next: when there is more, or KTIME_MAX
 */
struct lbc_poll {
	u32 number;
	bool behind;
	ktime_t next;
};

static ktime_t lbc_clock_next(const struct lbc_switch *sw)
{
	const struct lbc_fabric *f = sw->fabric;
	u64 slot = min(lbc_links_next(sw), lbc_fabric_next(f));
	u64 next = min_t(u64, lbc_agenda_next(&sw->cables.outbound), KTIME_MAX);

	if (f->frames_done)
		return 0;
	/* Frames on the short cut may be turned into cells at any moment. */
	if (f->express.len)
		slot = min(slot, f->slot + sw->time.max_lag / 2);
	return slot == U64_MAX ? next : min_t(u64, next, lbc_slot_start(&sw->time, slot));
}

static int lbc_clock_work(struct lbc_switch *sw, ktime_t time, int budget,
			  struct lbc_poll *left)
{
	struct lbc_fabric *f;
	int frames = 0;

	spin_lock(&sw->lock);
	f = sw->fabric;

	lbc_links_gather(sw);
	left->number = ++sw->clock.polls;
	left->behind = !lbc_clock_advance(sw, lbc_clock_target(sw, time), budget);
	if (likely(lbc_receivers_begin(sw))) {
		frames = lbc_collect(sw, time, budget);
		left->behind |= frames == budget;
	} else if (f->frames_done >= budget) {
		left->behind = false;
	}

	left->next = lbc_clock_next(sw);
	if (left->next == KTIME_MAX && !frames)
		left->behind |= lbc_fabric_trim(f);
	if (unlikely(sw->links.held) && !lbc_fabric_frames(f))
		wake_up(&sw->drained);
	spin_unlock(&sw->lock);

	lbc_receivers_flush(sw);
	return frames;
}

/* Account for a poll, and return whether the switch is under load. */
static bool lbc_clock_moderate(struct lbc_clock *clock, ktime_t time, int frames)
{
	if (ktime_sub(time, clock->last_work) > LBC_LULL_NS)
		clock->pressure = 0;
	clock->last_work = time;
	clock->pressure = min(clock->pressure + 1 + frames, LBC_PRESSURE_HIGH + 0U);
	return clock->pressure == LBC_PRESSURE_HIGH;
}

static void lbc_clock_arm(struct lbc_switch *sw, ktime_t run_start, s64 tick,
			  const struct lbc_poll *left)
{
	ktime_t time = ktime_get();
	s64 rest = min_t(s64, ktime_sub(time, run_start) / 4, LBC_MAX_REST_NS);

	/* A later poll, on another CPU, may want the timer sooner. */
	spin_lock(&sw->lock);
	if (left->number == sw->clock.polls)
		lbc_waker_arm(&sw->waker, max(time + max(tick, rest), left->next));
	spin_unlock(&sw->lock);
}

/* Every poll completes, and asks for another if it has more to do. */
static int lbc_clock_poll(struct napi_struct *napi, int budget)
{
	struct lbc_switch *sw = container_of(napi, struct lbc_switch, waker.napi);
	s64 tick = (u32)READ_ONCE(sw->settings.tick_us) * NSEC_PER_USEC;
	struct lbc_clock *clock = &sw->clock;
	ktime_t time = ktime_get(), run_start = clock->run_start ?: time;
	struct lbc_poll left;
	bool loaded, again;
	int frames;

	if (unlikely(!budget))
		return 0;

	frames = lbc_clock_work(sw, time, budget, &left);
	loaded = lbc_clock_moderate(clock, time, frames) && tick >= LBC_SHORT_TICK_NS;
	if (!loaded)
		tick = min_t(s64, tick, LBC_SHORT_TICK_NS);
	again = left.behind && ktime_sub(time, run_start) < LBC_RUN_NS;
	clock->run_start = again ? run_start : 0;

	/* Under load, one more tick is cheaper than a kick for each frame. */
	if (left.behind || (loaded && frames))
		left.next = 0;

	if (again) {
		napi_schedule(napi);
	} else if (left.next > time + tick) {
		/* A new frame cannot wait. Either its sender sees us idle, or we see it. */
		lbc_waker_set_idle(&sw->waker);
		if (!llist_empty(&sw->links.woken))
			lbc_waker_kick(&sw->waker);
	}

	frames = min(frames, budget - 1);
	if (napi_complete_done(napi, frames) && !again && left.next != KTIME_MAX)
		lbc_clock_arm(sw, run_start, tick, &left);
	return frames;
}

/* Follow the switch's rate and cell, from the fabric's present slot on. */
void lbc_clock_configure(struct lbc_switch *sw)
{
	lbc_timebase_configure(&sw->time, &sw->settings, sw->fabric->slot);
}

void lbc_clock_start(struct lbc_switch *sw)
{
	lbc_clock_configure(sw);
	lbc_waker_start(&sw->waker, sw->dev, lbc_clock_poll);
}
