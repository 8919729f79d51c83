// SPDX-License-Identifier: GPL-2.0

#include <stdarg.h>

#include "classes.h"
#include "notices.h"
#include "print.h"

static __printf(3, 4) void add(struct notices *notices, bool grave, const char *format, ...)
{
	struct notice *notice = &notices->items[notices->count++];
	va_list args;

	notice->grave = grave;
	va_start(args, format);
	vsnprintf(notice->text, sizeof(notice->text), format, args);
	va_end(args);
}

static bool is_paused(const struct activity *port)
{
	return port->paused > 0;
}

static bool is_pulled(const struct activity *port)
{
	return port->port->settings.carrier == LBC_CARRIER_OFF;
}

/* Name the port of which @holds, or count them if there are several. */
static void add_ports(struct notices *notices, const char *title,
		      bool (*holds)(const struct activity *port),
		      const struct activity *ports, int count)
{
	int i, found = 0;
	u32 last = 0;

	for (i = 0; i < count; i++) {
		if (holds(&ports[i])) {
			last = ports[i].port->port;
			found++;
		}
	}
	if (found == 1)
		add(notices, false, "%s: port %u", title, last);
	else if (found)
		add(notices, false, "%s: %d ports", title, found);
}

/* What a pulled cable loses is no sign of congestion. */
static void add_congestion(struct notices *notices, const struct sample *sample,
			   const struct activity *ports)
{
	const struct activity *port, *worst = NULL;
	char text[BRIEF_LEN];

	for (port = ports; port < ports + sample->port_count; port++)
		if (!is_pulled(port) && (!worst || activity_by_congestion(port, worst) < 0))
			worst = port;
	if (worst && (worst->drops > 0 || worst->cells > sample->sw.settings.cb_pause))
		add(notices, false, "Congested: port %u, %s cells waiting", worst->port->port,
		    brief_count(worst->cells, text));
}

static void add_deadlock(struct notices *notices, const struct sample *sample)
{
	int i, class;

	for (i = 0; i < sample->port_count; i++) {
		class = classes_deadlocked(&sample->ports[i].classes);
		if (class >= 0) {
			add(notices, true, "PFC deadlock: class %d, port %u", class,
			    sample->ports[i].port);
			return;
		}
	}
}

struct notices notices_find(const struct sample *sample, const struct activity *all,
			    const struct activity *ports)
{
	u64 qdisc_drops = all->counters->qdisc_drops;
	struct notices notices = {};
	char text[2][BRIEF_LEN];

	add_deadlock(&notices, sample);
	add_congestion(&notices, sample, ports);
	if (all->slipped > 0)
		add(&notices, true, "Clock slipping: %.1f%% of slots missed",
		    100 * all->slipped);
	add_ports(&notices, "Paused", is_paused, ports, sample->port_count);
	add_ports(&notices, "No carrier", is_pulled, ports, sample->port_count);
	if (qdisc_drops && qdisc_drops != LBC_COUNTER_ABSENT)
		add(&notices, false, "qdisc drops: %s, +%s/s", brief_count(qdisc_drops, text[0]),
		    brief_count(all->qdisc_drops, text[1]));
	return notices;
}
