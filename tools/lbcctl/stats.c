// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "classes.h"
#include "commands.h"
#include "counters.h"
#include "describe.h"
#include "print.h"
#include "stats_json.h"
#include "text.h"

static void print_counters(const struct lbc_counters *c)
{
	const struct lbc_counter *counter;
	const struct quantile *quantile;
	struct table table = {};
	char text[BRIEF_LEN];

	table_headings(&table, "counter >value");
	for_each_present(counter, c) {
		table_cell(&table, "%s", counter->name);
		table_cell(&table, "%llu", lbc_counter_get(counter, c));
	}
	table_cell(&table, "drops");
	table_cell(&table, "%llu", lbc_drops_total(c->drops));
	for (counter = lbc_drop_table; counter->name; counter++) {
		if (!lbc_counter_get(counter, c))
			continue;
		table_cell(&table, "  %s", counter->name);
		table_cell(&table, "%llu", lbc_counter_get(counter, c));
	}
	for (quantile = quantiles; quantile < quantiles + QUANTILES; quantile++) {
		table_cell(&table, "latency %s", quantile->name);
		table_cell(&table, "%s", quantile_text(quantile, c, text));
	}
	table_print(&table);
}

/* Ports that are down and have seen no traffic are left out. */
static void print_ports(const struct port_info *ports, int count)
{
	char text[BRIEF_LEN], label[PEER_TEXT_LEN];
	struct table table = {};
	int i;

	table_headings(&table, ">port ifname >frames_in >frames_out >queued >drops");
	table_headings(&table, ">output_drops >p99 >qdisc_drops");
	for (i = 0; i < count; i++) {
		const struct lbc_counters *c = &ports[i].counters;

		if (!port_is_active(&ports[i]) && !c->frames_in && !c->frames_out)
			continue;
		table_cell(&table, "%u", ports[i].port);
		table_cell(&table, "%s", port_label(&ports[i], label));
		table_cell(&table, "%llu", c->frames_in);
		table_cell(&table, "%llu", c->frames_out);
		table_cell(&table, "%llu", c->frames_queued);
		table_cell(&table, "%llu", lbc_drops_total(c->drops));
		table_cell(&table, "%llu", c->output_drops);
		table_cell(&table, "%s", quantile_text(&quantiles[QUANTILE_P99], c, text));
		if (c->qdisc_drops == LBC_COUNTER_ABSENT)
			table_cell(&table, "-");
		else
			table_cell(&table, "%llu", c->qdisc_drops);
	}
	table_print(&table);
}

static int port_stats(struct client *client, const struct args *args)
{
	struct port_info port;
	int err;

	err = client_port(client, args->name, args->port, &port);
	if (err)
		return err;
	if (args->json) {
		json_print(port_stats_json(&port));
	} else {
		print_counters(&port.counters);
		classes_print(&port.classes);
		classes_warn(&port, 1);
	}
	return 0;
}

int cmd_stats(struct client *client, const struct args *args)
{
	struct port_info *ports;
	struct totals totals;
	int count, err;

	if (args->port != PORT_ANY)
		return port_stats(client, args);

	err = client_totals(client, args->name, &totals);
	if (err)
		return err;
	count = client_ports(client, args->name, &ports);
	if (count < 0)
		return count;

	if (args->json) {
		json_print(stats_json(args->name, &totals, ports, count));
	} else {
		print_counters(&totals.counters);
		putchar('\n');
		print_ports(ports, count);
		classes_print(&totals.classes);
		classes_warn(ports, count);
	}
	free(ports);
	return 0;
}
