// SPDX-License-Identifier: GPL-2.0
/* lbcsim replay: a row for each cell of a trace, as it leaves the switch. */

#include "cmdline.h"
#include "report.h"
#include "sim.h"
#include "trace.h"

static int compare_outputs(const void *a, const void *b)
{
	return (*(struct cell *const *)a)->dst - (*(struct cell *const *)b)->dst;
}

/* The past slot of which @stamp holds the low bits. */
static u64 full_slot(const struct sim *sim, u32 stamp)
{
	return sim->slot - ((u32)sim->slot - stamp);
}

static void print_cells(struct sim *sim, u32 n, void *context)
{
	u32 i;

	(void)context;
	qsort(sim->departed, n, sizeof(struct cell *), compare_outputs);
	for (i = 0; i < n; i++) {
		struct cell *cell = sim->departed[i];
		const struct lbc_cell *stamps = cell_stamps(cell);

		if (printf("%u,%u,%u,%llu,%llu,%llu,%llu\n", cell->src, cell->dst,
			   stamps->seq, full_slot(sim, stamps->arrived),
			   full_slot(sim, stamps->left_voq),
			   full_slot(sim, stamps->left_vomq), sim->slot) < 0)
			report_flush();
		cell_put(&sim->pool, cell);
	}
}

void cmd_replay(struct cmdline *line)
{
	const struct point *point;
	struct values values;
	struct trace trace;
	enum sim_end end;
	struct sim sim;

	cmdline_values(line, &values);
	point = &values.point;
	if (!point->trace)
		errx(EXIT_USAGE,
		     "replay needs a trace: a CSV file with columns slot, src and dst, or - for standard input");

	trace_init(&trace, text_open(point->trace), point->trace,
		   point->settings.ports);
	if (trace.sheet.text.failed)
		exit(EXIT_FAILURE);

	sim_init(&sim, point);
	puts("src,dst,seq,arrived,left_voq,left_vomq,left_switch");
	end = sim_play(&sim, &trace, print_cells, NULL);
	if (end == SIM_FULL)
		text_fail(&trace.sheet.text,
			  "the switch is saturated: it holds more than %llu cells; raise --max-cells to go on",
			  point->max_cells);
	if (end != SIM_DONE)
		exit(EXIT_FAILURE);
	if (sim.tally.dropped)
		warnx("warning: %llu of %llu cells found their VOQ or input full, and have no row",
		      sim.tally.dropped, sim.tally.offered);

	sim_exit(&sim);
	trace_exit(&trace);
}
