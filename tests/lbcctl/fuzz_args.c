// SPDX-License-Identifier: GPL-2.0
/* lbcctl's command line. The input is its words. */

#include "args.h"
#include "fuzz.h"

#define MAX_WORDS	48

static void check_accepted(const struct args *args)
{
	const struct lbc_setting *setting;
	size_t i;

	assert(args->help || args->version || args->command);
	assert(args->port == PORT_ANY || args->port < LBC_MAX_PORTS);
	assert(!args->name || strlen(args->name) < IFNAMSIZ);
	assert(!args->ifname || strlen(args->ifname) < IFNAMSIZ);
	assert(!!args->netns + !!args->pid + !!args->container <= 1);
	assert(!args->interval_ns ||
	       (args->interval_ns >= 1000000 && args->interval_ns <= 3600000000000));

	assert(args->class == CLASS_NONE ||
	       (args->class < LBC_MAX_CLASSES && args->port == PORT_ANY));
	assert(!args->sets_peer || args->port != PORT_ANY);
	assert(strlen(args->peer.name) < IFNAMSIZ && args->peer.port < LBC_MAX_PORTS);
	assert((args->changes.table == lbc_port_setting_table) == (args->port != PORT_ANY));
	assert((args->changes.table == lbc_class_setting_table) == (args->class != CLASS_NONE));
	for_each_change(setting, &args->changes) {
		u64 value = args->changes.values[setting->attr], again;
		char text[LBC_SETTING_TEXT_LEN];

		lbc_setting_format(setting, value, text);
		assert(lbc_setting_parse(setting, text, &again) && again == value);
	}

	for (i = 0; i < args->address_count; i++) {
		char text[CIDR_TEXT_LEN];
		struct cidr again;

		assert(!parse_cidr("address", cidr_text(&args->addresses[i], text), &again));
		assert(!memcmp(&again, &args->addresses[i], sizeof(again)));
	}
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	char *words[MAX_WORDS];
	int count = split(data, size, words, MAX_WORDS);
	struct args args;

	failure_set("%s", "");
	if (args_parse(&args, count, words))
		assert(*failure());
	else
		check_accepted(&args);
	free_words(words, count);
	return 0;
}
