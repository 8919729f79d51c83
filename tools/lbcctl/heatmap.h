/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCCTL_HEATMAP_H
#define _LBCCTL_HEATMAP_H

#include "sample.h"

/* Colour pairs. */
enum { PAIR_CALM = 1, PAIR_BUSY, PAIR_HOT };

/* The columns to the left of each map, for the numbers of its rows. */
#define HEATMAP_MARGIN	5

#define HEATMAP_LEAST_LINES	8

void heatmap_init_colours(void);
void heatmap_draw(const struct sample *sample, int top, int left, int height,
		  int width);

#endif
