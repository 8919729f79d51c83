// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>

#include "commands.h"
#include "print.h"
#include "stats_json.h"
#include "text.h"

#define for_each_field(field, type)					\
	for ((field) = queue_field_table; (field)->name; (field)++)	\
		if ((field)->types >> (type) & 1)

static struct json_object *queue_json(const struct queue_info *queue)
{
	struct json_object *object = must(json_object_new_object());
	const struct queue_field *field;

	for_each_field(field, queue->type) {
		u64 value = queue_field_get(field, queue);

		json_set(object, field->name, field->attr == LBC_A_QUEUE_PAUSED ?
			 json_object_new_boolean(value != 0) : json_object_new_uint64(value));
	}
	if (queue->type == LBC_QUEUE_TYPE_VOQ)
		json_set(object, "drops", drops_json(queue->drops));
	return object;
}

/* There can be a million queues, so only one is a JSON object at a time. */
static void print_array(const struct queue_info *queues, int count, u32 type)
{
	const char *comma = "";
	int i;

	printf("%c\"%ss\":[", type ? ',' : '{', queue_type_names[type]);
	for (i = 0; i < count; i++) {
		struct json_object *object;

		if (queues[i].type != type)
			continue;
		object = queue_json(&queues[i]);
		printf("%s%s", comma, json_line(object));
		json_object_put(object);
		comma = ",";
	}
	printf("]%s", type == LBC_QUEUE_TYPES - 1 ? "}\n" : "");
}

static void add_headings(struct table *table, u32 type)
{
	const struct queue_field *field;

	table_heading(table, "queue", false);
	for_each_field(field, type)
		table_heading(table, field->name, true);
	if (type == LBC_QUEUE_TYPE_VOQ)
		table_heading(table, "drops", true);
}

static void add_row(struct table *table, const struct queue_info *queue)
{
	const struct queue_field *field;

	table_cell(table, "%s", queue_type_names[queue->type]);
	for_each_field(field, queue->type) {
		if (field->attr == LBC_A_QUEUE_PAUSED)
			table_cell(table, "%s", queue->paused ? "yes" : "no");
		else
			table_cell(table, "%llu", queue_field_get(field, queue));
	}
	if (queue->type == LBC_QUEUE_TYPE_VOQ)
		table_cell(table, "%llu", lbc_drops_total(queue->drops));
}

/* A table for each type of which there are queues. */
static void print_tables(const struct queue_info *queues, int count)
{
	struct table table = {};
	int i, tables = 0;
	u32 type;

	for (type = 0; type < LBC_QUEUE_TYPES; type++) {
		for (i = 0; i < count; i++) {
			if (queues[i].type != type)
				continue;
			if (!table.columns)
				add_headings(&table, type);
			add_row(&table, &queues[i]);
		}
		if (table.columns && tables++)
			putchar('\n');
		table_print(&table);
	}
}

int cmd_queues(struct client *client, const struct args *args)
{
	struct queue_info *queues;
	int count;
	u32 type;

	count = client_queues(client, args->name, args->busy, &queues);
	if (count < 0)
		return count;

	if (args->json)
		for (type = 0; type < LBC_QUEUE_TYPES; type++)
			print_array(queues, count, type);
	else if (count)
		print_tables(queues, count);
	else
		puts(args->busy ? "Every queue is empty." : "No queue has been used yet.");
	free(queues);
	return 0;
}
