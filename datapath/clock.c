// SPDX-License-Identifier: GPL-2.0
/*
 * The clock, of which the switches of a LAN have one between them.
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

#include "datapath/advance.h"
#include "datapath/clock.h"
#include "datapath/sender.h"
#include "datapath/turn.h"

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
	const struct lbc_lan *lan = sw->lan;
	ktime_t now = min3(ktime_get(), lan->senders.horizon, lbc_agenda_next(&lan->clock.turns));

	lbc_assert_locked(sw);
	if (lan->stopped ||
	    (!llist_empty(&lan->senders.woken) && !(sw->links.held && lbc_lan_is_lone(lan))))
		return core->now;
	now = min3(lbc_switch_time(sw, now), lbc_links_next(sw), core->ops->next(core) - 1);
	return max(core->now, now);
}

/* Bring an idle switch up to the present. */
void lbc_clock_skip_idle(struct lbc_switch *sw)
{
	sw->core->ops->run(sw->core, lbc_clock_present(sw), 0);
}

/* The real time at which the switches next need a poll, or KTIME_MAX. */
static ktime_t lbc_clock_work_due(struct lbc_lan *lan)
{
	const struct lbc_switch *sw = lbc_lan_owner(lan);
	bool exact = !lan->clock.tick_ns, lone = lbc_lan_is_lone(lan);
	ktime_t due = lone ? lbc_switch_due(sw, exact) : lbc_agenda_next(&lan->clock.turns);

	if (likely(!exact) || due == KTIME_MAX)
		return due;
	/* A wait that ends lets a link go on, and its sender would notice. */
	if (!lone || (list_empty(&sw->waits.lines) && !sw->links.held))
		due += lan->clock.leeway_ns;
	return min(due, lbc_senders_alarm(&lan->senders));
}

/* The real time up to which the switches have done their work, or have had none. */
static __always_inline ktime_t lbc_clock_reached(const struct lbc_lan *lan)
{
	const struct lbc_switch *sw = lbc_lan_owner(lan);

	if (lbc_lan_is_lone(lan))
		return lbc_real_time(sw, sw->core->now);
	return max(lan->clock.now, lbc_agenda_next(&lan->clock.turns));
}

/* Pass over the time up to @now for which no switch turns out to have work. */
static void lbc_clock_pass_idle(struct lbc_lan *lan, ktime_t now)
{
	struct lbc_switch *sw = lbc_lan_owner(lan);
	ktime_t due;

	if (lbc_lan_is_lone(lan)) {
		due = min(lbc_links_next(sw), lbc_switch_time(sw, now));
		sw->core->ops->run(sw->core, max(due, sw->core->now), 0);
		return;
	}
	while (lbc_agenda_first(&lan->clock.turns)) {
		sw = lbc_next_to_work(lan);
		due = lbc_switch_due(sw, true);
		if (due == sw->turn.due)
			return;
		lbc_set_turn(sw, due);
	}
}

/* The switches are far behind the real time @now. Slip, unless they had nothing to do. */
static noinline void lbc_clock_slip(struct lbc_lan *lan, ktime_t now)
{
	struct lbc_senders *senders = &lan->senders;
	struct lbc_switch *sw;
	s64 lag, slip;

	lbc_clock_pass_idle(lan, now);
	lag = now - min(max(lbc_clock_work_due(lan), lbc_clock_reached(lan)), now);
	if (lag <= lan->clock.max_lag_ns)
		return;

	/* Keep some lag, or a clock that is always late would never move. */
	slip = lag - lan->clock.max_lag_ns / 2;
	lan->clock.now = lbc_clock_reached(lan) + slip;
	lbc_agenda_postpone(&lan->clock.turns, slip);
	lbc_agenda_postpone(&lan->outbound, slip);
	if (senders->horizon != KTIME_MAX)
		senders->horizon += slip;
	lbc_for_each_switch(sw, lan) {
		sw->slipped_ns += slip;
		sw->retired.slipped_slots += lbc_ns_to_slots(&sw->core->slots, slip);
	}
	lbc_for_each_switch(sw, lan)
		lbc_links_retime(sw);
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

/* Lossless frames have memory again, so the hosts that waited for that go on. */
static noinline void lbc_clock_resume_starved(struct lbc_lan *lan)
{
	struct lbc_switch *sw;
	u32 i;

	lbc_for_each_switch(sw, lan) {
		if (!sw->pfc.starved)
			continue;
		sw->pfc.starved = false;
		lbc_clock_skip_idle(sw);
		for (i = 0; i < sw->ports_made; i++)
			if (sw->ports[i]->nic.stopped)
				lbc_link_reconsider(sw->ports[i]);
	}
}

/* Have idle cores give memory back. Return whether there is more. */
static bool lbc_clock_trim(struct lbc_lan *lan)
{
	struct lbc_switch *sw;

	lbc_for_each_switch(sw, lan)
		if (!sw->core->frames && sw->core->ops->trim && sw->core->ops->trim(sw->core))
			return true;
	return false;
}

static void lbc_clock_advance(struct lbc_lan *lan, ktime_t time, int budget,
			      struct lbc_poll *poll)
{
	struct lbc_run run = { .time = time, .budget = budget, .effort = LBC_POLL_EFFORT };

	if (time - lbc_clock_reached(lan) > lan->clock.max_lag_ns)
		lbc_clock_slip(lan, time);

	if (unlikely(!lbc_receivers_begin(&lan->receivers, &lan->waker)))
		poll->waiting = true;
	else
		poll->behind = !lbc_advance_lan(lan, &run);
	poll->frames = run.frames;
	if (unlikely(lan->overdrawn) && lbc_pfc_repay(lan))
		lbc_clock_resume_starved(lan);
	poll->waiting |= !poll->behind && lan->senders.horizon != KTIME_MAX;

	poll->next = min(lbc_clock_work_due(lan), lbc_agenda_next(&lan->outbound));
	if (poll->next == KTIME_MAX && !poll->frames)
		poll->behind |= lbc_clock_trim(lan);
}

static void lbc_clock_work(struct lbc_lan *lan, ktime_t time, int budget, struct lbc_poll *poll)
{
	spin_lock(&lan->lock);
	*poll = (struct lbc_poll) { .number = ++lan->clock.polls, .next = KTIME_MAX };
	lbc_senders_see_qdiscs(&lan->senders);
	lbc_senders_gather(lan);
	if (likely(lan->count && !lan->stopped))
		lbc_clock_advance(lan, time, budget, poll);
	spin_unlock(&lan->lock);

	lbc_receivers_flush(lan);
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

static void lbc_clock_arm(struct lbc_lan *lan, ktime_t run_start, s64 tick,
			  const struct lbc_poll *left)
{
	ktime_t time = ktime_get();
	s64 rest = min_t(s64, ktime_sub(time, run_start) / 4, LBC_MAX_REST_NS);

	/* A later poll, on another CPU, may want the timer sooner. */
	spin_lock(&lan->lock);
	if (left->number == lan->clock.polls)
		lbc_waker_arm(&lan->waker, max(time + max(tick, rest), left->next));
	spin_unlock(&lan->lock);
}

/* Every poll completes, and asks for another if it has more to do. */
static int lbc_clock_poll(struct napi_struct *napi, int budget)
{
	struct lbc_lan *lan = container_of(napi, struct lbc_lan, waker.napi);
	s64 tick = READ_ONCE(lan->clock.tick_ns);
	struct lbc_clock *clock = &lan->clock;
	ktime_t time = ktime_get(), run_start = clock->run_start ?: time;
	struct lbc_poll left;
	bool loaded, again;
	int frames;

	if (unlikely(!budget))
		return 0;

	lbc_clock_work(lan, time, budget, &left);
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
		lbc_waker_set_idle(&lan->waker);
		if (!llist_empty(&lan->senders.woken))
			lbc_waker_kick(&lan->waker);
	}

	frames = min(left.frames, budget - 1);
	if (napi_complete_done(napi, frames) && !again && left.next != KTIME_MAX)
		lbc_clock_arm(lan, run_start, tick, &left);
	return frames;
}

/*
 * Have a poll come at once, and put nothing off. Before a change that brings the switches up
 * to its time, and after it, what the clock sleeps for may be different.
 */
void lbc_clock_poke(struct lbc_switch *sw)
{
	struct lbc_lan *lan;

	rcu_read_lock();
	lan = READ_ONCE(sw->lan);
	WRITE_ONCE(lan->clock.poked, 1);
	lbc_waker_poke(&lan->waker);
	rcu_read_unlock();
}

/* Follow the settings of all the switches, once their cores and cables do. */
void lbc_clock_configure(struct lbc_lan *lan)
{
	u64 tick_ns = U32_MAX, leeway_ns = LBC_MAX_LEEWAY_NS, lag_ns = 0;
	u32 lookahead_ns = LBC_MAX_LEEWAY_NS;
	struct lbc_clock *clock = &lan->clock;
	const struct lbc_switch *sw;

	lbc_for_each_switch(sw, lan) {
		const struct lbc_timebase *tb = &sw->core->slots;
		u64 slots_ns = clamp_t(u64, lbc_slots_to_ns(tb, LBC_LAG_SLOTS), LBC_LAG_MIN_NS,
				       LBC_LAG_MAX_NS);

		lag_ns = max(lag_ns, slots_ns + lbc_slots_to_ns(tb, 2));
		tick_ns = min(tick_ns, sw->settings.tick_us * NSEC_PER_USEC);
		leeway_ns = min_t(u64, leeway_ns, sw->least_delay_ns);
		if (lbc_frames_wait(sw) && !lbc_lan_is_lone(lan))
			leeway_ns = 0;

		/* A switch that can hold frames up makes itself felt with no delay. */
		lookahead_ns = min(lookahead_ns, sw->least_trunk_delay_ns);
		if (lbc_frames_wait(sw) || sw->classes.lossless || !sw->core->whole_frames)
			lookahead_ns = 0;
	}
	WRITE_ONCE(clock->tick_ns, tick_ns);
	clock->max_lag_ns = lag_ns + tick_ns;
	clock->leeway_ns = leeway_ns;
	clock->lookahead_ns = lookahead_ns;
}

/* Switches have come or gone. Take all their turns away, until their links are retimed. */
void lbc_clock_replan(struct lbc_lan *lan)
{
	struct lbc_switch *sw;

	lbc_for_each_switch(sw, lan)
		lbc_set_turn(sw, KTIME_MAX);
	lan->clock.now = 0;
}

/* Start the clock of a new switch's own LAN. */
void lbc_clock_start(struct lbc_switch *sw)
{
	sw->core->now = ktime_get();
	lbc_core_configure(sw->core, &sw->settings);
	sw->turn.due = KTIME_MAX;
	sw->lan->senders.horizon = KTIME_MAX;
	lbc_waker_start(&sw->lan->waker, sw->dev, lbc_clock_poll);
}
