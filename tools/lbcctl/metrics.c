// SPDX-License-Identifier: GPL-2.0
/*
 * Prometheus text. A count appears once, by port where ports have it, so that
 * sum() over any family of counts is right. Quantiles do not add up, and so the
 * switch has its own.
 */

#include <stdlib.h>
#include <string.h>

#include "classes.h"
#include "commands.h"
#include "counters.h"
#include "describe.h"
#include "print.h"
#include "sample.h"
#include "text.h"

/* The histogram's edges are 2^n ns, from about 1 us to about 4 s. */
#define FIRST_BUCKET	10
#define LAST_BUCKET	32

#define FAMILY_LEN	64

/* Each list of samples ends with one that has no name. */
#define for_each_switch(s, samples) \
	for ((s) = (samples); (s)->sw.name[0]; (s)++)
#define for_each_port(p, s, samples) \
	for_each_switch(s, samples) \
		for ((p) = (s)->ports; (p) < (s)->ports + (s)->port_count; (p)++)

static void describe(const char *family, const char *type, const char *help)
{
	printf("# HELP %s %s.\n# TYPE %s %s\n", family, help, family, type);
}

static void print_quoted(const char *name)
{
	char *text = text_escape(name, TEXT_FILE);
	const char *c;

	putchar('"');
	for (c = text; *c; c++)
		printf("%s%c", *c == '"' || *c == '\\' ? "\\" : "", *c);
	putchar('"');
	free(text);
}

/* A series, as far as its first labels. @port may be NULL. */
static void begin(const char *family, const struct sample *sample,
		  const struct port_info *port)
{
	printf("%s{switch=", family);
	print_quoted(sample->sw.name);
	if (port)
		printf(",port=\"%u\"", port->port);
}

static void print_switches(const struct sample *samples)
{
	char mode[LBC_SETTING_TEXT_LEN], central[LBC_SETTING_TEXT_LEN];
	const struct sample *s;

	describe("lbc_switch_info", "gauge", "A switch and its design");
	for_each_switch(s, samples) {
		begin("lbc_switch_info", s, NULL);
		printf(",mode=\"%s\",central=\"%s\"} 1\n", setting_text(&s->sw, "mode", mode),
		       setting_text(&s->sw, "central", central));
	}
	describe("lbc_switch_rate_bytes_per_second", "gauge", "The rate of a port that has none of its own");
	for_each_switch(s, samples) {
		begin("lbc_switch_rate_bytes_per_second", s, NULL);
		printf("} %.15g\n", (double)s->sw.settings.rate / 8);
	}
	describe("lbc_switch_cell_bytes", "gauge", "The size of a cell");
	for_each_switch(s, samples) {
		begin("lbc_switch_cell_bytes", s, NULL);
		printf("} %llu\n", s->sw.settings.cell);
	}
}

static void print_queues(const struct sample *samples)
{
	const struct sample *s;
	u64 cells[LBC_QUEUE_TYPES];
	int type;

	describe("lbc_switch_queue_cells", "gauge", "Cells in all the queues of a type");
	for_each_switch(s, samples) {
		sample_depths(s, PORT_ANY, cells);
		for (type = 0; type < LBC_QUEUE_TYPES; type++) {
			begin("lbc_switch_queue_cells", s, NULL);
			printf(",queue=\"%s\"} %llu\n", queue_type_names[type], cells[type]);
		}
	}
}

static void print_ports(const struct sample *samples)
{
	const struct port_info *port;
	const struct sample *s;
	char mac[MAC_TEXT_LEN];

	describe("lbc_port_info", "gauge", "A port's name and MAC address");
	for_each_port(port, s, samples) {
		begin("lbc_port_info", s, port);
		printf(",ifname=");
		print_quoted(port->ifname);
		printf(",address=\"%s\"} 1\n", text_mac(port->address, mac));
	}
	describe("lbc_port_up", "gauge", "Whether the port is up, or is a trunk");
	for_each_port(port, s, samples) {
		begin("lbc_port_up", s, port);
		printf("} %d\n", port_is_active(port));
	}
}

static void print_trunks(const struct sample *samples)
{
	const struct lbc_setting *balance = lbc_setting_find("balance");
	const struct port_info *port;
	char text[LBC_SETTING_TEXT_LEN];
	const struct sample *s;

	describe("lbc_switch_balance_info", "gauge", "How a switch chooses among trunks");
	for_each_switch(s, samples) {
		if (!(s->sw.reported & setting_bit(balance)))
			continue;
		begin("lbc_switch_balance_info", s, NULL);
		printf(",balance=\"%s\"} 1\n", setting_text(&s->sw, balance->name, text));
	}
	describe("lbc_port_peer_info", "gauge", "The far end of a port's trunk");
	for_each_port(port, s, samples) {
		if (!port_is_trunk(port))
			continue;
		begin("lbc_port_peer_info", s, port);
		printf(",peer_switch=");
		print_quoted(port->peer.name);
		printf(",peer_port=\"%u\"} 1\n", port->peer.port);
	}
}

/* A port's setting, as a multiple of @unit. */
static void print_port_setting(const struct sample *samples, const char *family,
			       const char *help, const char *name, double unit)
{
	const struct lbc_setting *setting = lbc_port_setting_find(name);
	const struct port_info *port;
	const struct sample *s;

	describe(family, "gauge", help);
	for_each_port(port, s, samples) {
		if (!(port->reported & setting_bit(setting)))
			continue;
		begin(family, s, port);
		printf("} %.15g\n", (double)lbc_setting_get(setting, &port->settings) / unit);
	}
}

static void print_cables(const struct sample *samples)
{
	print_port_setting(samples, "lbc_port_carrier",
			   "Whether the port's cable is plugged in", "carrier", 1);
	print_port_setting(samples, "lbc_port_rate_bytes_per_second",
			   "The port's rate", "rate", 8);
	print_port_setting(samples, "lbc_port_delay_seconds",
			   "Time on the port's cable, each way", "delay", NSEC_PER_SEC);
	print_port_setting(samples, "lbc_port_jitter_seconds",
			   "How far that time varies either way", "jitter", NSEC_PER_SEC);
	print_port_setting(samples, "lbc_port_loss_ratio",
			   "The chance that the port's cable loses a frame, each way", "loss",
			   LBC_CHANCE_ONE);
}

/* Prometheus wants seconds, in a family's name and in its values. */
static size_t length_less_ns(const struct lbc_counter *counter)
{
	size_t length = strlen(counter->name) - strlen("_ns");

	return strcmp(counter->name + length, "_ns") ? 0 : length;
}

/* The end of a series. */
static void finish(const struct lbc_counter *counter, u64 value)
{
	if (length_less_ns(counter))
		printf("} %llu.%09llu\n", value / NSEC_PER_SEC, value % NSEC_PER_SEC);
	else
		printf("} %llu\n", value);
}

/* Start the family of @counter, as one of a switch, a port or a class. */
static void describe_counter(const char *owner, const struct lbc_counter *counter,
			     char family[FAMILY_LEN])
{
	bool total = counter->kind == LBC_COUNTER_TOTAL;
	size_t stem = length_less_ns(counter);

	snprintf(family, FAMILY_LEN, "lbc_%s_%.*s%s%s", owner,
		 (int)(stem ? stem : strlen(counter->name)), counter->name,
		 stem ? "_seconds" : "", total ? "_total" : "");
	describe(family, total ? "counter" : "gauge", counter->help);
}

static void print_value(const char *family, const struct sample *sample,
			const struct port_info *port, const struct lbc_counter *counter)
{
	u64 value = lbc_counter_get(counter, port ? &port->counters : &sample->totals);

	if (value == LBC_COUNTER_ABSENT)
		return;
	begin(family, sample, port);
	finish(counter, value);
}

static void print_counter(const struct sample *samples,
			  const struct lbc_counter *counter, bool by_port)
{
	const struct port_info *port;
	char family[FAMILY_LEN];
	const struct sample *s;

	describe_counter(by_port ? "port" : "switch", counter, family);
	if (by_port)
		for_each_port(port, s, samples)
			print_value(family, s, port, counter);
	else
		for_each_switch(s, samples)
			print_value(family, s, NULL, counter);
}

static void print_class_counter(const struct sample *samples, const struct lbc_counter *counter)
{
	const struct port_info *port;
	char family[FAMILY_LEN];
	const struct sample *s;
	u32 n;

	describe_counter("class", counter, family);
	for_each_port(port, s, samples) {
		for (n = 0; classes_in_use(&s->classes) && n < port->classes.count; n++) {
			begin(family, s, port);
			printf(",class=\"%u\"", n);
			finish(counter, lbc_counter_get(counter, &port->classes.of[n]));
		}
	}
}

static void print_drops(const struct sample *samples)
{
	const struct lbc_counter *reason;
	const struct port_info *port;
	const struct sample *s;

	describe("lbc_port_drops_total", "counter", "Frames that entered and were lost");
	for_each_port(port, s, samples) {
		for (reason = lbc_drop_table; reason->name; reason++) {
			begin("lbc_port_drops_total", s, port);
			printf(",reason=\"%s\"} %llu\n", reason->name,
			       lbc_counter_get(reason, &port->counters));
		}
	}
}

static void print_histogram(const struct sample *s, const struct port_info *port)
{
	const struct lbc_counters *c = &port->counters;
	u64 frames = 0;
	int n;

	for (n = 0; n <= LAST_BUCKET; n++) {
		frames += c->latency[n];
		if (n < FIRST_BUCKET)
			continue;
		begin("lbc_port_latency_seconds_bucket", s, port);
		printf(",le=\"%.10g\"} %llu\n", (double)(1ULL << n) / NSEC_PER_SEC, frames);
	}
	begin("lbc_port_latency_seconds_bucket", s, port);
	printf(",le=\"+Inf\"} %llu\n", latency_frames(c->latency));
	begin("lbc_port_latency_seconds_sum", s, port);
	printf("} %.9f\n", (double)c->latency_sum_ns / NSEC_PER_SEC);
	begin("lbc_port_latency_seconds_count", s, port);
	printf("} %llu\n", latency_frames(c->latency));
}

static void print_metrics(const struct sample *samples)
{
	const struct lbc_counter *counter;
	const struct port_info *port;
	const struct sample *s;

	print_switches(samples);
	print_queues(samples);
	print_ports(samples);
	print_trunks(samples);
	print_cables(samples);
	for (counter = lbc_counter_table; counter->name; counter++)
		if (counter->attr != LBC_A_STATS_LATENCY_SUM_NS)
			print_counter(samples, counter, !counter->switch_only);
	for (counter = lbc_quantile_table; counter->name; counter++) {
		print_counter(samples, counter, false);
		print_counter(samples, counter, true);
	}
	for (counter = lbc_class_counter_table; counter->name; counter++)
		print_class_counter(samples, counter);
	print_drops(samples);
	describe("lbc_port_latency_seconds", "histogram",
		 "Time that the frames delivered to the port spent in the fabric");
	for_each_port(port, s, samples)
		print_histogram(s, port);
}

int cmd_metrics(struct client *client, const struct args *args)
{
	struct switch_info *switches = NULL;
	int count = 1, taken = 0, i, err = 0;
	struct sample *samples;

	if (!args->name)
		count = client_switches(client, &switches);
	if (count < 0)
		return count;

	samples = must(calloc(count + 1, sizeof(*samples)));
	for (i = 0; !err && i < count; i++) {
		struct sample sample;

		err = sample_take(client, switches ? switches[i].name : args->name, &sample);
		if (!err)
			samples[taken++] = sample;
		else if (err == -ENODEV && switches)	/* deleted since it was listed */
			err = 0;
	}
	if (!err)
		print_metrics(samples);

	while (taken--)
		sample_free(&samples[taken]);
	free(samples);
	free(switches);
	return err;
}
