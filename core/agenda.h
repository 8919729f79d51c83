/* SPDX-License-Identifier: GPL-2.0 */
/* Things that are due, in order of when. Equals keep the order of their coming. */
#ifndef _LBC_CORE_AGENDA_H
#define _LBC_CORE_AGENDA_H

#include <linux/ktime.h>
#include <linux/rbtree.h>

struct lbc_event {
	struct rb_node node;
	ktime_t due;
};

struct lbc_agenda {
	struct rb_root_cached events;
};

static inline bool lbc_event_is_earlier(struct rb_node *a, const struct rb_node *b)
{
	return rb_entry(a, struct lbc_event, node)->due <
	       rb_entry(b, struct lbc_event, node)->due;
}

static __always_inline void lbc_agenda_add(struct lbc_agenda *agenda,
					   struct lbc_event *event, ktime_t due)
{
	event->due = due;
	rb_add_cached(&event->node, &agenda->events, lbc_event_is_earlier);
}

/* The event is often the only one, which leaves nothing to balance. */
static __always_inline void lbc_agenda_remove(struct lbc_agenda *agenda,
					      struct lbc_event *event)
{
	struct rb_node *node = &event->node;

	if (agenda->events.rb_root.rb_node == node && !node->rb_left && !node->rb_right)
		agenda->events = RB_ROOT_CACHED;
	else
		rb_erase_cached(node, &agenda->events);
}

static inline void lbc_agenda_postpone(struct lbc_agenda *agenda, s64 ns)
{
	struct rb_node *node;

	for (node = rb_first_cached(&agenda->events); node; node = rb_next(node))
		rb_entry(node, struct lbc_event, node)->due += ns;
}

/* NULL if there is none. */
static inline struct lbc_event *lbc_agenda_first(const struct lbc_agenda *agenda)
{
	return rb_entry_safe(rb_first_cached(&agenda->events), struct lbc_event, node);
}

/* When the first is due, or KTIME_MAX. */
static inline ktime_t lbc_agenda_next(const struct lbc_agenda *agenda)
{
	const struct lbc_event *first = lbc_agenda_first(agenda);

	return first ? first->due : KTIME_MAX;
}

#endif /* _LBC_CORE_AGENDA_H */
