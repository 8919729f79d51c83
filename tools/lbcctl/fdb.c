// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "print.h"
#include "text.h"

static int by_port_and_address(const void *left, const void *right)
{
	const struct fdb_info *a = left, *b = right;

	if (a->port != b->port)
		return a->port < b->port ? -1 : 1;
	return memcmp(a->address, b->address, sizeof(a->address));
}

static struct json_object *fdb_json(const struct fdb_info *entries, int count)
{
	struct json_object *array = must(json_object_new_array());
	char mac[MAC_TEXT_LEN];
	int i;

	for (i = 0; i < count; i++) {
		struct json_object *object = must(json_object_new_object());

		json_set(object, "address", json_text(text_mac(entries[i].address, mac)));
		json_set(object, "port", json_object_new_uint64(entries[i].port));
		json_set(object, "age", json_object_new_uint64(entries[i].age));
		json_append(array, object);
	}
	return array;
}

static void print_fdb(const struct fdb_info *entries, int count)
{
	struct table table = {};
	char mac[MAC_TEXT_LEN];
	int i;

	table_headings(&table, "address >port >age");
	for (i = 0; i < count; i++) {
		table_cell(&table, "%s", text_mac(entries[i].address, mac));
		table_cell(&table, "%u", entries[i].port);
		table_cell(&table, "%us", entries[i].age);
	}
	table_print(&table);
}

int cmd_fdb(struct client *client, const struct args *args)
{
	struct fdb_info *entries;
	int count;

	count = client_fdb(client, args->name, &entries);
	if (count < 0)
		return count;
	if (count)
		qsort(entries, count, sizeof(*entries), by_port_and_address);

	if (args->json)
		json_print(fdb_json(entries, count));
	else
		print_fdb(entries, count);
	free(entries);
	return 0;
}
