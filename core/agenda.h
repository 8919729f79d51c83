/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Things that are due, in order of when and then of rank. Equals keep the order of
 * their coming.
 *
 * Links of one rate and cables of one length mostly add their events in that very
 * order. Those go on a list, and only one that comes out of turn costs a tree's work.
 */
#ifndef _LBC_CORE_AGENDA_H
#define _LBC_CORE_AGENDA_H

#include <linux/ktime.h>
#include <linux/rbtree.h>

/**
 * struct lbc_event - a place on an agenda
 * @node: in the tree
 * @prev: or else on the list, unless it is the head
 * @next: likewise, or NULL for the tail
 * @due: when
 * @rank: which its owner may set while it is on no agenda
 * @in_tree: which of the two it is in
 */
struct lbc_event {
	union {
		struct rb_node node;
		struct {
			struct lbc_event *prev;
			struct lbc_event *next;
		};
	};
	ktime_t due;
	u32 rank;
	bool in_tree;
};

/**
 * struct lbc_agenda - which is empty if all zeros
 * @first: of all the events, or NULL
 * @head: of the list, or NULL
 * @tail: of the list, while it has a head
 * @tree: the events that came out of turn
 * @fence: while the tree has any, none of them is due after this
 */
struct lbc_agenda {
	struct lbc_event *first;
	struct lbc_event *head;
	struct lbc_event *tail;
	struct rb_root_cached tree;
	ktime_t fence;
};

#define lbc_event(ptr) rb_entry(ptr, struct lbc_event, node)

static __always_inline bool lbc_event_precedes(const struct lbc_event *a,
					       const struct lbc_event *b)
{
	return a->due < b->due || (a->due == b->due && a->rank < b->rank);
}

static inline bool lbc_event_is_earlier(struct rb_node *a, const struct rb_node *b)
{
	return lbc_event_precedes(lbc_event(a), lbc_event(b));
}

/*
 * An event joins the list only after all that are in the tree, so of two equals the
 * list's came first.
 */
static __always_inline void lbc_agenda_add(struct lbc_agenda *agenda,
					   struct lbc_event *event, ktime_t due)
{
	event->due = due;
	event->next = NULL;
	event->in_tree = false;
	if (!agenda->first) {
		agenda->first = event;
		agenda->head = event;
		agenda->tail = event;
		agenda->fence = 0;
	} else if (due > agenda->fence &&
		   (!agenda->head || !lbc_event_precedes(event, agenda->tail))) {
		event->prev = agenda->tail;
		*(agenda->head ? &agenda->tail->next : &agenda->head) = event;
		agenda->tail = event;
	} else {
		event->in_tree = true;
		rb_add_cached(&event->node, &agenda->tree, lbc_event_is_earlier);
		agenda->fence = max(agenda->fence, due);
		if (lbc_event_precedes(event, agenda->first))
			agenda->first = event;
	}
}

static __always_inline void lbc_agenda_remove(struct lbc_agenda *agenda,
					      struct lbc_event *event)
{
	struct rb_node *node;

	if (event->in_tree) {
		rb_erase_cached(&event->node, &agenda->tree);
	} else if (likely(event == agenda->head)) {
		agenda->head = event->next;
	} else {
		event->prev->next = event->next;
		*(event->next ? &event->next->prev : &agenda->tail) = event->prev;
	}

	node = rb_first_cached(&agenda->tree);
	if (node && (!agenda->head || lbc_event_precedes(lbc_event(node), agenda->head)))
		agenda->first = lbc_event(node);
	else
		agenda->first = agenda->head;
}

static inline void lbc_agenda_postpone(struct lbc_agenda *agenda, u64 ns)
{
	struct lbc_event *event;
	struct rb_node *node;

	for (event = agenda->head; event; event = event->next)
		event->due += ns;
	for (node = rb_first_cached(&agenda->tree); node; node = rb_next(node))
		lbc_event(node)->due += ns;
	agenda->fence += ns;
}

/* NULL if there is none. */
static inline struct lbc_event *lbc_agenda_first(const struct lbc_agenda *agenda)
{
	return agenda->first;
}

/* When the first is due, or KTIME_MAX. */
static inline ktime_t lbc_agenda_next(const struct lbc_agenda *agenda)
{
	return agenda->first ? agenda->first->due : KTIME_MAX;
}

#endif /* _LBC_CORE_AGENDA_H */
