// SPDX-License-Identifier: GPL-2.0
/*
 * Priority flow control: taking an input's pauses to its sender.
 *
 * The core says which classes an input wants paused. Each change of that set is a word that
 * goes back along the cable with its delay, to the host's NIC or to the output at the trunk's
 * other end. A word takes none of the link's time and is never lost, and a pause lasts until
 * it is resumed, so nothing has to be sent again.
 *
 * A lossless frame is not dropped for memory_limit or cable_memory either. Once it has left
 * its host, its memory is spent, wherever it is. A switch that has too much of that overdraws
 * its LAN, whose hosts then start no lossless frame until that is repaid. Senders that
 * have no pfc for the class go on, so there is a ceiling all the same.
 */

#include "datapath/deadlock.h"
#include "datapath/pfc.h"
#include "datapath/turn.h"

#define LBC_WORD_EFFORT		2

/* For how long @class has been paused since the set last changed. */
static u64 lbc_paused_ns(const struct lbc_pfc_set *paused, u32 class, ktime_t now)
{
	return paused->classes & BIT(class) ? max(now - paused->since, 0LL) : 0;
}

/* The port at which an input's sender is: the trunk's other end, or its own. And the reverse. */
static struct lbc_port *lbc_counterpart(struct lbc_port *port)
{
	return port->trunk.peer ?: port;
}

/* Have the LAN searched for deadlock by the next whole period, which its switches share. */
static void lbc_pfc_suspect(struct lbc_switch *sw)
{
	struct lbc_switch_pfc *pfc = &sw->pfc;
	u32 past;

	sw->lan->pfc_changed = true;
	if (pfc->watching)
		return;
	div_u64_rem(lbc_real_time(sw, sw->core->now), LBC_WATCHDOG_NS, &past);
	lbc_agenda_add(&pfc->agenda, &pfc->watchdog, sw->core->now - past + LBC_WATCHDOG_NS);
	pfc->watching = true;
	lbc_expect_work(sw, pfc->watchdog.due);
}

/* A core that must drain cannot wait for a resume that will never come. */
static void lbc_pfc_pause_output(struct lbc_port *port)
{
	struct lbc_switch *sw = port->sw;
	struct lbc_core *core = sw->core;
	u32 ignored = sw->links.held ? port->pfc.deadlocked : 0;

	if (lbc_port_has_classes(port))
		core->class_ops->pause(core, port->index, port->pfc.obeyed.classes & ~ignored);
}

/* Have a port's output do as it has heard, if it is a trunk and the class is lossless here. */
static void lbc_pfc_obey(struct lbc_port *port)
{
	struct lbc_port_pfc *pfc = &port->pfc;
	struct lbc_switch *sw = port->sw;
	u32 class, classes = 0;

	if (port->trunk.peer && lbc_port_has_carrier(port))
		classes = pfc->heard & sw->classes.lossless;
	if (classes || pfc->deadlocked)
		lbc_pfc_suspect(sw);
	lbc_for_each_class(class, pfc->obeyed.classes)
		port->classes[class].counters.output_paused_ns +=
			lbc_paused_ns(&pfc->obeyed, class, sw->core->now);
	pfc->obeyed = (struct lbc_pfc_set) { classes, sw->core->now };
	pfc->deadlocked &= classes;
	lbc_pfc_pause_output(port);
}

static void lbc_pfc_expect(struct lbc_port *port)
{
	struct lbc_port_pfc *pfc = &port->pfc;

	if (pfc->head == pfc->tail)
		return;
	lbc_agenda_add(&port->sw->pfc.agenda, &pfc->event,
		       pfc->arrives[pfc->tail % LBC_PAUSES_IN_FLIGHT]);
	lbc_expect_work(port->sw, pfc->event.due);
}

/* Put a word on the cable to @port, which it reaches at the real time @arrives. */
static void lbc_pfc_send(struct lbc_port *port, u32 classes, ktime_t arrives)
{
	struct lbc_port_pfc *pfc = &port->pfc;
	u32 in_flight = pfc->head - pfc->tail;

	if (in_flight < LBC_PAUSES_IN_FLIGHT)
		pfc->arrives[pfc->head++ % LBC_PAUSES_IN_FLIGHT] =
			lbc_switch_time(port->sw, arrives);
	pfc->classes[(pfc->head - 1) % LBC_PAUSES_IN_FLIGHT] = classes;
	if (!in_flight)
		lbc_pfc_expect(port);
}

/* If a port's input has changed its mind, tell its sender. */
static void lbc_pfc_tell(struct lbc_port *port)
{
	struct lbc_pfc_set *told = &port->pfc.told;
	const struct lbc_core *core = port->sw->core;
	u32 class, classes = 0;

	if (lbc_port_has_classes(port))
		classes = core->class_ops->pausing(core, port->index);
	if (classes == told->classes)
		return;

	lbc_for_each_class(class, told->classes)
		port->classes[class].counters.paused_ns += lbc_paused_ns(told, class, core->now);
	lbc_for_each_class(class, classes & ~told->classes)
		port->classes[class].counters.pauses++;
	*told = (struct lbc_pfc_set) { classes, core->now };
	lbc_pfc_send(lbc_counterpart(port), classes,
		     lbc_real_time(port->sw, core->now) + port->traits.delay_ns);
}

/* Pass on what the core has to signal, at its present. */
void lbc_pfc_signal(struct lbc_switch *sw)
{
	struct lbc_core *core = sw->core;

	while (core->signals)
		lbc_pfc_tell(sw->ports[core->class_ops->signal(core)]);
}

/* Return the port if it is its host that has heard, or else NULL. */
static struct lbc_port *lbc_pfc_hear(struct lbc_port *port)
{
	struct lbc_port_pfc *pfc = &port->pfc;

	pfc->heard = pfc->classes[pfc->tail++ % LBC_PAUSES_IN_FLIGHT];
	lbc_pfc_expect(port);
	if (!port->trunk.peer)
		return port;
	lbc_pfc_obey(port);
	return NULL;
}

/* Which outputs are deadlocked may have changed, or whether the switch's links are held. */
void lbc_pfc_follow_hold(struct lbc_switch *sw)
{
	struct lbc_port *port;

	lbc_for_each_trunk(port, sw)
		lbc_pfc_pause_output(port);
	lbc_expect_work(sw, sw->core->now);
}

/* Search the LAN at the real @time. No switch has work left from before then. */
static void lbc_pfc_watch(struct lbc_lan *lan, ktime_t time, int *effort)
{
	struct lbc_switch *sw;

	lan->pfc_changed = false;
	*effort -= lbc_find_deadlock(lan);
	lbc_for_each_switch(sw, lan) {
		struct lbc_core *core = sw->core;
		ktime_t now;

		if (!sw->links.held)
			continue;
		now = min(lbc_switch_time(sw, time), core->ops->next(core) - 1);
		if (now > core->now)
			core->ops->run(core, now, 0);
		lbc_pfc_follow_hold(sw);
	}
}

/*
 * Do the first thing on the switch's agenda of pauses, which is due. Return the port whose
 * host has heard a word by that, or NULL.
 */
struct lbc_port *lbc_pfc_work(struct lbc_switch *sw, int *effort)
{
	struct lbc_switch_pfc *pfc = &sw->pfc;
	struct lbc_event *event = lbc_agenda_first(&pfc->agenda);

	lbc_agenda_remove(&pfc->agenda, event);
	*effort -= LBC_WORD_EFFORT;
	if (event != &pfc->watchdog)
		return lbc_pfc_hear(container_of(event, struct lbc_port, pfc.event));

	pfc->watching = false;
	if (sw->lan->pfc_changed)
		lbc_pfc_watch(sw->lan, lbc_real_time(sw, sw->core->now), effort);
	return NULL;
}

/* Follow the port's cable and its core. A sender that is new learns at once what is paused. */
void lbc_pfc_configure(struct lbc_port *port)
{
	struct lbc_port *other = lbc_counterpart(port);
	struct lbc_port_pfc *pfc = &port->pfc;

	if (pfc->teller != other) {
		if (pfc->head != pfc->tail)
			lbc_agenda_remove(&port->sw->pfc.agenda, &pfc->event);
		pfc->tail = pfc->head;
		pfc->teller = other;
		pfc->heard = other->pfc.told.classes;
	}
	lbc_pfc_signal(port->sw);
	lbc_pfc_tell(port);
	lbc_pfc_obey(port);
	if (port->trunk.peer && pfc->told.classes)
		lbc_pfc_suspect(port->sw);
}

/* Half of memory_limit is left for the lossy classes. */
static bool lbc_is_overdrawn(const struct lbc_switch *sw)
{
	return sw->pfc.memory > sw->settings.memory_limit / 2 ||
	       sw->memory > sw->settings.memory_limit ||
	       sw->cables.bytes > sw->settings.cable_memory;
}

/* The core, whose classes are in use, has taken a frame for @to. */
void lbc_pfc_admitted(struct lbc_port *to, u32 class, u64 charge)
{
	struct lbc_switch *sw = to->sw;

	if (!(sw->classes.lossless & BIT(class)))
		return;
	sw->pfc.memory += charge;
	sw->lan->overdrawn |= lbc_is_overdrawn(sw);
	if (to->pfc.obeyed.classes & BIT(class))
		lbc_pfc_suspect(sw);
	lbc_pfc_signal(sw);
}

static bool lbc_is_at_ceiling(const struct lbc_switch *sw)
{
	return sw->memory + sw->cables.bytes >
	       2 * (sw->settings.memory_limit + sw->settings.cable_memory);
}

static bool lbc_has_pfc(const struct lbc_switch *sw, const struct sk_buff *skb)
{
	return sw->classes.lossless && sw->classes.lossless & BIT(lbc_classify(&sw->classes, skb));
}

/* A frame lacks memory in the switch, or on a host's cable. Return whether it may go on. */
bool lbc_pfc_overdraws(struct lbc_switch *sw, const struct sk_buff *skb)
{
	if (!lbc_has_pfc(sw, skb) || lbc_is_at_ceiling(sw))
		return false;
	sw->lan->overdrawn |= lbc_is_overdrawn(sw);
	return true;
}

/* The same for the trunk of @to. It takes both its ends to make a class lossless there. */
bool lbc_pfc_overdraws_trunk(struct lbc_port *to, const struct sk_buff *skb)
{
	return lbc_has_pfc(to->sw, skb) && lbc_pfc_overdraws(to->trunk.peer->sw, skb);
}

/* Return whether an overdrawn LAN is so no longer. Its starved switches may then go on. */
bool lbc_pfc_repay(struct lbc_lan *lan)
{
	struct lbc_switch *sw;

	lbc_for_each_switch(sw, lan)
		if (lbc_is_overdrawn(sw))
			return false;
	lan->overdrawn = false;
	return true;
}

/* The classes of which a port's host must start no frame. */
u32 lbc_pfc_stopped(struct lbc_port *port)
{
	struct lbc_switch *sw = port->sw;

	if (likely(!sw->lan->overdrawn))
		return port->pfc.heard & sw->classes.lossless;
	sw->pfc.starved = true;
	return sw->classes.lossless;
}

/* Add what has yet to be counted for a class at the port, by the time @now. */
void lbc_pfc_count(const struct lbc_port *port, u32 class, ktime_t now,
		   struct lbc_class_counters *c)
{
	const struct lbc_port_pfc *pfc = &port->pfc;

	c->paused_ns += lbc_paused_ns(&pfc->told, class, now);
	c->output_paused_ns += lbc_paused_ns(&pfc->obeyed, class, now);
	c->deadlocked += !!(pfc->deadlocked & BIT(class));
}
