// SPDX-License-Identifier: GPL-2.0

#include <linux/kernel.h>

#include "lbc_counters.h"

#define COUNTER(field, id, type, text)					\
	.name = #field, .offset = offsetof(struct lbc_counters, field),	\
	.attr = LBC_A_STATS_##id, .kind = LBC_COUNTER_##type, .help = (text)

const struct lbc_counter lbc_counter_table[] = {
	{ COUNTER(frames_in, FRAMES_IN, TOTAL,
		  "Frames that entered the switch, a flood once for each copy") },
	{ COUNTER(bytes_in, BYTES_IN, TOTAL, "Bytes of the frames that entered") },
	{ COUNTER(frames_out, FRAMES_OUT, TOTAL, "Frames delivered") },
	{ COUNTER(bytes_out, BYTES_OUT, TOTAL, "Bytes of the frames delivered") },
	{ COUNTER(frames_queued, FRAMES_QUEUED, GAUGE,
		  "Frames that entered and are still inside") },
	{ COUNTER(floods, FLOODS, TOTAL, "Frames copied to every other port") },
	{ COUNTER(output_drops, OUTPUT_DROPS, TOTAL,
		  "Frames dropped on their way to this output") },
	{ COUNTER(cells_out, CELLS_OUT, TOTAL,
		  "Cells sent by the output") },
	{ COUNTER(output_cells, OUTPUT_CELLS, GAUGE,
		  "Cells anywhere in the fabric that are bound for the output") },
	{ COUNTER(input_cells, INPUT_CELLS, GAUGE, "Cells in the input's VOQs") },
	{ COUNTER(input_peak, INPUT_PEAK, PEAK,
		  "Most cells ever in the VOQs of one input") },
	{ COUNTER(hold_slots, HOLD_SLOTS, TOTAL,
		  "Slots for which the hold-down barred a VOQ that had cells") },
	{ COUNTER(cb_pause_slots, CB_PAUSE_SLOTS, TOTAL,
		  "Slots spent paused, summed over the output's CBs") },
	{ COUNTER(reordered_cells, REORDERED_CELLS, TOTAL,
		  "Cells that left after a later cell of their flow") },
	{ COUNTER(ecn_marks, ECN_MARKS, TOTAL,
		  "Packets for the output marked Congestion Experienced") },
	{ COUNTER(latency_sum_ns, LATENCY_SUM_NS, TOTAL,
		  "Time that the delivered frames spent in the fabric") },
	{ COUNTER(memory_bytes, MEMORY_BYTES, GAUGE,
		  "Memory charged to the frames in the fabric") },
	{ COUNTER(fdb_entries, FDB_ENTRIES, GAUGE,
		  "Addresses held, counting aged ones not yet reused") },
	{ COUNTER(fdb_refused, FDB_REFUSED, TOTAL,
		  "Frames whose source was not learned for want of room") },
	{ COUNTER(vomq_pause_slots, VOMQ_PAUSE_SLOTS, TOTAL,
		  "Slots spent paused, summed over the VOMQs"),
	  .switch_only = true },
	{ COUNTER(memory_stalls, MEMORY_STALLS, TOTAL,
		  "Turns that an input lost for want of memory for a cell"),
	  .switch_only = true },
	{ COUNTER(slots, SLOTS, TOTAL, "Slots gone by, idle ones included"),
	  .switch_only = true },
	{ COUNTER(slipped_slots, SLIPPED_SLOTS, TOTAL,
		  "Slots of real time lost because the CPU did not keep up"),
	  .switch_only = true },
	{ COUNTER(timer_fires, TIMER_FIRES, TOTAL, "Expiries of the slot timer"),
	  .switch_only = true },
	{ COUNTER(qdisc_drops, QDISC_DROPS, TOTAL,
		  "Frames that the port's qdisc dropped before the switch saw them") },
	{ COUNTER(paused_ns, PAUSED_NS, TOTAL,
		  "Time for which a frame waited on the port's link for room") },
	{ COUNTER(cable_bytes, CABLE_BYTES, GAUGE,
		  "Memory charged to the frames on the port's cable, both ways") },
	{ COUNTER(output_peak, OUTPUT_PEAK, PEAK,
		  "Most cells ever bound for one output, in mode ethernet") },
	{}
};

const struct lbc_counter lbc_quantile_table[] = {
	{ COUNTER(latency_p50_ns, LATENCY_P50_NS, GAUGE,
		  "Median latency of the delivered frames") },
	{ COUNTER(latency_p99_ns, LATENCY_P99_NS, GAUGE,
		  "Latency that 99 in 100 delivered frames did not exceed") },
	{ COUNTER(latency_p999_ns, LATENCY_P999_NS, GAUGE,
		  "Latency that 999 in 1000 delivered frames did not exceed") },
	{ COUNTER(latency_max_ns, LATENCY_MAX_NS, PEAK,
		  "Greatest latency of a delivered frame") },
	{}
};

#define DROP(reason, id, text)						\
	.name = #reason, .attr = LBC_A_DROPS_##id, .help = (text),	\
	.offset = offsetof(struct lbc_counters, drops[LBC_A_DROPS_##id])

/* In the order of enum lbc_drop. */
const struct lbc_counter lbc_drop_table[] = {
	{ DROP(voq_full, VOQ_FULL, "Its VOQ would have passed voq_size") },
	{ DROP(input_full, INPUT_FULL, "Its input would have passed input_size") },
	{ DROP(memory_limit, MEMORY_LIMIT,
	       "Its input had used its share of memory_limit") },
	{ DROP(no_memory, NO_MEMORY, "An allocation failed") },
	{ DROP(runt, RUNT, "It was shorter than an Ethernet header") },
	{ DROP(bad_source, BAD_SOURCE, "Its source was zero or a group address") },
	{ DROP(same_port, SAME_PORT, "Its destination is on the port it came from") },
	{ DROP(no_port, NO_PORT, "It needed flooding, and no other port was up and wanted it") },
	{ DROP(port_down, PORT_DOWN, "Its input or output went down") },
	{ DROP(too_big, TOO_BIG, "It was too large for the output's MTU") },
	{ DROP(output_full, OUTPUT_FULL, "Its output would have passed output_size") },
	{ DROP(buffer_full, BUFFER_FULL,
	       "The switch would have passed buffer_size, or its output its share") },
	{ DROP(no_carrier, NO_CARRIER, "The cable of its input or output was pulled") },
	{ DROP(cable_full, CABLE_FULL, "Its cable had used its share of cable_memory") },
	{ DROP(ring_full, RING_FULL,
	       "Its port's transmit ring was full, and there was no qdisc to wait in") },
	{ DROP(loss, LOSS, "A cable lost it, by the chance that loss gives") },
	{ DROP(no_route, NO_ROUTE,
	       "No trunks led to its destination, or the paths changed on its way") },
	{ DROP(headroom_full, HEADROOM_FULL,
	       "Its class is lossless, and its input would have passed xoff and headroom") },
	{}
};

#define OF_CLASS(field, id, type, text)					\
	.name = #field, .offset = offsetof(struct lbc_class_counters, field), \
	.attr = LBC_A_CLASS_STATS_##id, .kind = LBC_COUNTER_##type, .help = (text)

const struct lbc_counter lbc_class_counter_table[] = {
	{ OF_CLASS(frames_out, FRAMES_OUT, TOTAL,
		   "Frames of the class delivered") },
	{ OF_CLASS(bytes_out, BYTES_OUT, TOTAL,
		   "Bytes of those frames") },
	{ OF_CLASS(output_cells, OUTPUT_CELLS, GAUGE,
		   "Cells in the class's queue at the output") },
	{ OF_CLASS(output_drops, OUTPUT_DROPS, TOTAL,
		   "Frames of the class dropped on their way to this output") },
	{ OF_CLASS(ecn_marks, ECN_MARKS, TOTAL,
		   "Packets of the class marked Congestion Experienced") },
	{ OF_CLASS(paused_ns, PAUSED_NS, TOTAL,
		   "Time for which the port kept the class paused at its sender") },
	{ OF_CLASS(pauses, PAUSES, TOTAL,
		   "Pauses that the port sent for the class") },
	{ OF_CLASS(output_paused_ns, OUTPUT_PAUSED_NS, TOTAL,
		   "Time for which the far end of a trunk kept the class paused at this output") },
	{ OF_CLASS(input_cells, INPUT_CELLS, GAUGE,
		   "Cells of the class that came in by the port") },
	{ OF_CLASS(input_peak, INPUT_PEAK, PEAK,
		   "Most cells of the class ever held that came in by one port") },
	{ OF_CLASS(deadlocks, DEADLOCKS, TOTAL,
		   "Times that a circle of pauses stopped the class at an output") },
	{ OF_CLASS(deadlocked, DEADLOCKED, GAUGE,
		   "Outputs at which a circle of pauses has stopped the class for good") },
	{ OF_CLASS(xoff_cells, XOFF_CELLS, PEAK,
		   "The xoff in effect at the port, or 0 without pfc") },
	{ OF_CLASS(xon_cells, XON_CELLS, PEAK,
		   "The xon in effect at the port, or 0 without pfc") },
	{ OF_CLASS(headroom_cells, HEADROOM_CELLS, PEAK,
		   "The headroom in effect at the port, or 0 without pfc") },
	{}
};

u64 lbc_drops_total(const u64 *drops)
{
	const struct lbc_counter *reason;
	u64 total = 0;

	for (reason = lbc_drop_table; reason->name; reason++)
		total += drops[reason->attr];
	return total;
}

static void lbc_table_add(const struct lbc_counter *counter, void *sum, const void *c)
{
	for (; counter->name; counter++) {
		u64 a = lbc_counter_get(counter, sum);
		u64 b = lbc_counter_get(counter, c);

		lbc_counter_put(counter, sum, counter->kind == LBC_COUNTER_PEAK ?
					      max_t(u64, a, b) : a + b);
	}
}

void lbc_counters_add(struct lbc_counters *sum, const struct lbc_counters *c)
{
	size_t i;

	lbc_table_add(lbc_counter_table, sum, c);
	for (i = 0; i < ARRAY_SIZE(c->drops); i++)
		sum->drops[i] += c->drops[i];
	for (i = 0; i < ARRAY_SIZE(c->latency); i++)
		sum->latency[i] += c->latency[i];
}

void lbc_class_counters_add(struct lbc_class_counters *sum, const struct lbc_class_counters *c)
{
	lbc_table_add(lbc_class_counter_table, sum, c);
}
