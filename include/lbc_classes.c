// SPDX-License-Identifier: GPL-2.0
/* The settings of a traffic class, and what "auto" comes to for each. */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "lbc_classes.h"
#include "lbc_rows.h"

/* The longest frame, with its header and two VLAN tags. A host may raise its MTU at will. */
#define LBC_LONGEST_FRAME	(LBC_MAX_MTU + 14 + 2 * 4)

/* The bytes that the shortest frame takes on a link. */
#define LBC_LEAST_ON_LINK	(60 + LBC_FRAMING_BYTES)

static const char *const lbc_pfcs[] = {
	[LBC_PFC_OFF]	= "off",
	[LBC_PFC_ON]	= "on",
};

#define SETTING(field, id, value, text)					\
	.name = #field, .offset = offsetof(struct lbc_class_settings, field), \
	.attr = LBC_A_CLASS_SETTINGS_##id, .initial = (value), .help = (text)

const struct lbc_setting lbc_class_setting_table[] = {
	{
		SETTING(dscp, DSCP, LBC_DSCP_AUTO, "the code points that the class carries"),
		.kind = LBC_SETTING_SET, .min = 1, .max = U64_MAX,
		.valid = "dscp must be code points from 0 to 63, such as 46,48 or 8-15, or auto",
		.word = "auto", .word_value = LBC_DSCP_AUTO,
	}, {
		SETTING(weight, WEIGHT, 0,
			"its share of the bytes that strict classes leave, or 0 to be strict"),
		RANGE(weight, 0, 1000, ""),
	}, {
		SETTING(ecn, ECN, LBC_PORT_AUTO,
			"mark packets that find more cells than this in the class's queue"),
		CELLS(ecn, 0, 1073741824, ", or off or auto"), OR_OFF, .inherits = true,
	}, {
		SETTING(ecn_max, ECN_MAX, LBC_PORT_AUTO,
			"RED: the chance of a mark rises from ecn up to this many cells"),
		CELLS(ecn_max, 1, 1073741824, ", or off or auto"), OR_OFF, .inherits = true,
	}, {
		SETTING(output_size, OUTPUT_SIZE, LBC_PORT_AUTO,
			"most cells in the class's queue at one output"),
		CELLS(output_size, 1, 1073741824, ", or off or auto"), OR_OFF, .inherits = true,
	}, {
		SETTING(buffer_alpha, BUFFER_ALPHA, LBC_PORT_AUTO,
			"that queue may hold this many times what is free of buffer_size"),
		.kind = LBC_SETTING_RATIO, .min = 1, .max = 128ULL * LBC_ALPHA_ONE,
		.valid = "buffer_alpha must be a power of two from 1/128 to 128, or off or auto",
		OR_OFF, .inherits = true,
	}, {
		SETTING(pfc, PFC, LBC_PFC_OFF, "on makes the class lossless, as under 802.1Qbb"),
		CHOICE(lbc_pfcs, "pfc must be on or off"),
	}, {
		SETTING(xoff, XOFF, LBC_PORT_AUTO,
			"pause a sender when more cells than this have come in by its port"),
		CELLS(xoff, 1, 1073741824, ", or auto"), .inherits = true,
	}, {
		SETTING(xon, XON, LBC_PORT_AUTO, "resume it when fewer than this are left"),
		CELLS(xon, 1, 1073741824, ", or auto"), .inherits = true,
	}, {
		SETTING(headroom, HEADROOM, LBC_PORT_AUTO,
			"cells beyond xoff, for what comes while a pause is on its way"),
		CELLS(headroom, 0, 1073741824, ", or auto"), .inherits = true,
	},
	{}
};

const struct lbc_setting *lbc_class_setting_find(const char *name)
{
	return lbc_table_find(lbc_class_setting_table, name);
}

void lbc_class_settings_init(struct lbc_class_settings *c)
{
	lbc_table_init(lbc_class_setting_table, c);
}

/*
 * The class that lists a code point carries it. One that none lists goes by its top
 * three bits, unless that class has a list of its own; then it goes to class 0.
 */
u32 lbc_class_of_dscp(const struct lbc_class_settings *classes, const struct lbc_settings *s,
		      u32 dscp)
{
	u32 class;

	for (class = 0; class < s->classes; class++)
		if (classes[class].dscp & BIT_ULL(dscp))
			return class;
	class = dscp / 8 < s->classes ? dscp / 8 : s->classes - 1;
	return classes[class].dscp == LBC_DSCP_AUTO ? class : 0;
}

/* The limits of a class's queue. A lossless class is limited at its inputs instead. */
static struct lbc_class_settings lbc_class_inherit(const struct lbc_class_settings *c,
						   const struct lbc_port_settings *p,
						   const struct lbc_settings *s)
{
	struct lbc_class_settings e = *c;

	e.ecn = lbc_inherit(c->ecn, p->ecn);
	e.ecn_max = lbc_inherit(c->ecn_max, c->ecn == LBC_OFF ? LBC_OFF : p->ecn_max);
	e.output_size = c->pfc ? LBC_OFF : lbc_inherit(c->output_size, p->output_size);
	e.buffer_alpha = c->pfc ? LBC_OFF : lbc_inherit(c->buffer_alpha, s->buffer_alpha);
	return e;
}

/*
 * A class's settings, with the switch's values in place of auto, and the code points
 * that it does carry. xoff, xon and headroom may stay auto, as they differ by port.
 */
struct lbc_class_settings
lbc_class_settings_in_effect(const struct lbc_class_settings *classes, u32 class,
			     const struct lbc_settings *s)
{
	struct lbc_class_settings e;
	struct lbc_port_settings p;
	u32 dscp;

	lbc_port_settings_init(&p);
	p = lbc_port_settings_in_effect(&p, s);
	e = lbc_class_inherit(&classes[class], &p, s);
	for (dscp = 0; dscp < LBC_DSCPS; dscp++)
		if (lbc_class_of_dscp(classes, s, dscp) == class)
			e.dscp |= BIT_ULL(dscp);
	return e;
}

static u64 lbc_divide_up(u64 dividend, u64 divisor)
{
	return div64_u64(dividend + divisor - 1, divisor);
}

/*
 * The most cells that a cable can bring in its round trip. Frames fill them fastest
 * if they are the shortest, or else one byte longer than a cell.
 */
static u64 lbc_round_trip_cells(const struct lbc_port_settings *p, u64 cell)
{
	/* Both ends round times up to nanoseconds. */
	u64 ns = 2 * p->delay + p->jitter + 2;
	u64 bytes = lbc_divide_up(ns * lbc_divide_up(p->rate, 8 * KILO), MEGA);

	return max_t(u64, lbc_divide_up(bytes, LBC_LEAST_ON_LINK),
		     lbc_divide_up(2 * bytes, cell + 1 + LBC_FRAMING_BYTES));
}

/**
 * lbc_class_settings_at_port() - a class's settings, with no limit left auto
 * @c: the class's own
 * @p: those in effect at the port
 * @s: the switch's
 *
 * The headroom holds the frame that passes xoff, all that is sent until the pause
 * arrives, and the frame that the sender has just begun then. As much is left at xon,
 * so that an output stays busy until the resumed sender's frames come.
 *
 * Return: the settings.
 */
struct lbc_class_settings
lbc_class_settings_at_port(const struct lbc_class_settings *c,
			   const struct lbc_port_settings *p, const struct lbc_settings *s)
{
	struct lbc_class_settings e = lbc_class_inherit(c, p, s);
	u64 two_frames = 2 * lbc_divide_up(LBC_LONGEST_FRAME, s->cell);
	u64 enough = lbc_round_trip_cells(p, s->cell) + two_frames;

	e.headroom = lbc_inherit(c->headroom, enough);
	e.xoff = lbc_inherit(c->xoff, lbc_inherit(c->xon, enough) + two_frames);
	e.xon = lbc_inherit(c->xon, e.xoff - min(two_frames, e.xoff / 2));
	return e;
}

static bool lbc_class_blame(const char *name, const char *message, u64 least,
			    struct lbc_settings_fault *fault)
{
	return lbc_blame(lbc_class_setting_find(name), message, least, fault);
}

/* Check a class's settings, and that they fit its switch's and the other classes'. */
bool lbc_class_settings_check(const struct lbc_class_settings *classes, u32 class,
			      const struct lbc_settings *s, struct lbc_settings_fault *fault)
{
	const struct lbc_class_settings *c = &classes[class];
	struct lbc_class_settings e = lbc_class_settings_in_effect(classes, class, s);
	u32 other;

	if (s->mode != LBC_MODE_ETHERNET)
		return lbc_blame(lbc_class_setting_table, "only mode ethernet has classes", 0,
				 fault);
	if (!lbc_table_check(lbc_class_setting_table, c, fault))
		return false;

	for (other = 0; other < s->classes; other++)
		if (other != class && classes[other].dscp & c->dscp)
			return lbc_class_blame("dscp",
					       "another class's dscp lists one of these code points",
					       0, fault);
	if (e.ecn_max != LBC_OFF && e.ecn == LBC_OFF)
		return lbc_class_blame("ecn_max",
				       "a class's ecn_max needs ecn, where marking starts",
				       0, fault);
	if (e.ecn_max < e.ecn)
		return lbc_class_blame("ecn_max", "a class's ecn_max must not be below its ecn",
				       e.ecn, fault);
	if (e.buffer_alpha != LBC_OFF && s->buffer_size == LBC_OFF)
		return lbc_class_blame("buffer_alpha",
				       "a class's buffer_alpha needs the switch's buffer_size",
				       0, fault);
	if (c->pfc && s->overflow == LBC_OVERFLOW_PAUSE)
		return lbc_class_blame("pfc",
				       "pfc needs overflow drop: a link has one kind of pause",
				       0, fault);
	if (c->xon != LBC_PORT_AUTO && c->xoff < c->xon)
		return lbc_class_blame("xoff", "xoff must not be below xon", c->xon, fault);
	return true;
}
