/* SPDX-License-Identifier: GPL-2.0 */
/* Shorthand for the rows of the tables of settings. Only this folder includes it. */
#ifndef _LBC_ROWS_H
#define _LBC_ROWS_H

#define KILO	1000ULL
#define MEGA	(KILO * KILO)
#define GIGA	(MEGA * KILO)

#define CHOICE(names, message)						\
	.kind = LBC_SETTING_CHOICE, .choices = (names),			\
	.max = sizeof(names) / sizeof(char *) - 1, .valid = (message)

#define OR_OFF	.word = "off", .word_value = LBC_OFF

/* The message is built from the very limits that it states. */
#define RANGE(field, lo, hi, unit)					\
	.min = (lo), .max = (hi),					\
	.valid = #field " must be " #lo " to " #hi unit

#define CELLS(field, lo, hi, words)					\
	.kind = LBC_SETTING_CELLS, RANGE(field, lo, hi, " cells" words)

#endif /* _LBC_ROWS_H */
