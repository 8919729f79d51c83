// SPDX-License-Identifier: GPL-2.0
/*
 * The clock.
 *
 * Events can be far closer than a timer can fire, so an hrtimer only schedules a
 * NAPI poll, and the poll does all that has come due, in order of time. The timer
 * sleeps while nothing moves. With nothing to do it is off, until a sender kicks
 * the clock.
 *
 * Expiries are moderated like a NIC's interrupts: close together after a lull,
 * so that a lone frame is on time, and tick_us apart under load, so that frames
 * are delivered in batches.
 *
 * With tick_us 0 the clock is exact instead. The timer is set for the nanosecond at
 * which a host is next due a frame, or room in its ring. What happens inside the
 * switch waits for that, or for as long as no host could tell.
 *
 * Three bounds keep the machine responsive. A poll does a limited amount of
 * work, a run of polls lasts a limited time, and after each run the clock rests
 * for a quarter of the time that it took. If that leaves the switch too far
 * behind, the clock slips: it gives the time up, rather than catch up in a
 * burst.
 */

#include <linux/netdevice.h>

#include "datapath/clock.h"
#include "datapath/deliver.h"
#include "datapath/link.h"
#include "datapath/state.h"

/* A poll's work, in the units of a core's effort: about 0.5M instructions. */
#define LBC_POLL_EFFORT		4096
#define LBC_RUN_NS		NSEC_PER_MSEC
#define LBC_MAX_REST_NS		(20 * NSEC_PER_MSEC)

/* The tick is short until this many polls and frames come without a lull. */
#define LBC_SHORT_TICK_NS	(4 * NSEC_PER_USEC)
#define LBC_PRESSURE_HIGH	32
#define LBC_LULL_NS		(200 * NSEC_PER_USEC)

/* Beyond a tick, the clock may lag this many slots, within these times. */
#define LBC_LAG_SLOTS		4096
#define LBC_LAG_MIN_NS		(200 * NSEC_PER_USEC)
#define LBC_LAG_MAX_NS		(1500 * NSEC_PER_USEC)

/* An exact clock puts work off by at most this, so that the counters stay fresh. */
#define LBC_MAX_LEEWAY_NS	NSEC_PER_USEC

/* The core's present, or a later time if nothing has had to move since. */
ktime_t lbc_clock_present(const struct lbc_switch *sw)
{
	const struct lbc_core *core = sw->core;
	ktime_t now = min(lbc_switch_time(sw, ktime_get()), sw->links.horizon);

	lockdep_assert_held(&sw->lock);
	if (!llist_empty(&sw->links.woken) && !sw->links.held)
		return core->now;
	now = min3(now, lbc_links_next(sw), core->ops->next(core) - 1);
	return max(core->now, now);
}

/* Bring an idle switch up to the present. */
void lbc_clock_skip_idle(struct lbc_switch *sw)
{
	sw->core->ops->run(sw->core, lbc_clock_present(sw), 0);
}

/* When the links or the core next need a poll, or KTIME_MAX. */
static ktime_t lbc_clock_work_due(struct lbc_switch *sw)
{
	bool exact = !sw->settings.tick_us;
	ktime_t due = min(lbc_links_next(sw), sw->core->ops->next_out(sw->core, exact));

	if (likely(!exact) || due == KTIME_MAX || sw->links.held)
		return due;
	/* A pause that ends lets a link go on, and its sender would notice. */
	if (list_empty(&sw->waits.lines))
		due += sw->clock.leeway_ns;
	return min(due, lbc_links_alarm(sw));
}

/* The core is far behind @now. Slip unless it had nothing to do, and return the new now. */
static noinline ktime_t lbc_clock_slip(struct lbc_switch *sw, ktime_t now)
{
	struct lbc_core *core = sw->core;
	s64 lag, slip;

	core->ops->run(core, clamp(lbc_links_next(sw), core->now, now), 0);
	lag = now - clamp(lbc_clock_work_due(sw), core->now, now);
	if (lag <= sw->clock.max_lag_ns)
		return now;

	/* Keep some lag, or a clock that is always late would never move. */
	slip = lag - sw->clock.max_lag_ns / 2;
	sw->slipped_ns += slip;
	sw->retired.slipped_slots += lbc_ns_to_slots(&core->slots, slip);
	lbc_links_retime(sw);
	return now - slip;
}

/**
 * struct lbc_poll - what a poll has done, and leaves to do
 * @number: of the poll
 * @frames: how many it delivered
 * @behind: work that is due already, and can be done
 * @waiting: work that is due already, but waits for the qdiscs or the receivers
 * @next: the real time at which there is more, or KTIME_MAX
 */
struct lbc_poll {
	u32 number;
	int frames;
	bool behind;
	bool waiting;
	ktime_t next;
};

/* Collect, admit and run, up to @now. Return whether it got as far as it may. */
static bool lbc_clock_advance(struct lbc_switch *sw, ktime_t now, int budget, int *frames)
{
	struct lbc_core *core = sw->core;
	int effort = LBC_POLL_EFFORT;
	ktime_t next, until;

	for (;;) {
		if (core->done || sw->cables.frames) {
			*frames += lbc_collect(sw, now, budget - *frames);
			if (*frames >= budget)
				return false;
		}
		next = lbc_links_admit(sw, &effort);
		if (effort <= 0)
			return false;
		until = min(now, sw->links.horizon);
		if (core->now >= until)
			return true;
		effort = core->ops->run(core, clamp(next, core->now, until), effort);
	}
}

static void lbc_clock_work(struct lbc_switch *sw, ktime_t time, int budget,
			   struct lbc_poll *poll)
{
	struct lbc_core *core;
	ktime_t now, next;

	spin_lock(&sw->lock);
	core = sw->core;
	*poll = (struct lbc_poll) { .number = ++sw->clock.polls };
	lbc_links_see_qdiscs(&sw->links);
	lbc_links_gather(sw);

	now = lbc_switch_time(sw, time);
	if (now - core->now > sw->clock.max_lag_ns)
		now = lbc_clock_slip(sw, now);
	if (likely(lbc_receivers_begin(sw))) {
		poll->behind = !lbc_clock_advance(sw, now, budget, &poll->frames);
		poll->waiting = !poll->behind && sw->links.horizon != KTIME_MAX;
	} else {
		poll->waiting = true;
	}

	next = min(lbc_clock_work_due(sw), lbc_agenda_next(&sw->cables.outbound));
	poll->next = next == KTIME_MAX ? next : next + sw->slipped_ns;
	if (next == KTIME_MAX && !poll->frames && !core->frames && core->ops->trim)
		poll->behind |= core->ops->trim(core);
	if (unlikely(sw->links.held) && !core->frames)
		wake_up(&sw->drained);
	spin_unlock(&sw->lock);

	lbc_receivers_flush(sw);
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

	lbc_clock_work(sw, time, budget, &left);
	loaded = lbc_clock_moderate(clock, time, left.frames) && tick >= LBC_SHORT_TICK_NS;
	if (!loaded || left.waiting)
		tick = min_t(s64, tick, LBC_SHORT_TICK_NS);
	again = left.behind && ktime_sub(time, run_start) < LBC_RUN_NS;
	clock->run_start = again ? run_start : 0;

	/* Under load, one more tick is cheaper than a kick for each frame. */
	if (left.behind || left.waiting || (loaded && left.frames))
		left.next = 0;

	if (again) {
		napi_schedule(napi);
	} else if (left.next > time + tick) {
		/* A new frame cannot wait. Either its sender sees us idle, or we see it. */
		lbc_waker_set_idle(&sw->waker);
		if (!llist_empty(&sw->links.woken))
			lbc_waker_kick(&sw->waker);
	}

	frames = min(left.frames, budget - 1);
	if (napi_complete_done(napi, frames) && !again && left.next != KTIME_MAX)
		lbc_clock_arm(sw, run_start, tick, &left);
	return frames;
}

/* Follow the settings, once the core does. No cable is quicker than @least_delay_ns. */
void lbc_clock_configure(struct lbc_switch *sw, u32 least_delay_ns)
{
	const struct lbc_timebase *tb = &sw->core->slots;

	sw->clock.max_lag_ns = clamp_t(u64, lbc_slots_to_ns(tb, LBC_LAG_SLOTS), LBC_LAG_MIN_NS,
				       LBC_LAG_MAX_NS) +
			       lbc_slots_to_ns(tb, 2) + sw->settings.tick_us * NSEC_PER_USEC;
	sw->clock.leeway_ns = min_t(u32, least_delay_ns, LBC_MAX_LEEWAY_NS);
}

void lbc_clock_start(struct lbc_switch *sw)
{
	sw->core->now = ktime_get();
	lbc_core_configure(sw->core, &sw->settings);
	sw->links.horizon = KTIME_MAX;
	lbc_waker_start(&sw->waker, sw->dev, lbc_clock_poll);
}
