// SPDX-License-Identifier: GPL-2.0

#include <limits.h>
#include <linux/kernel.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "fail.h"

#define LIST_LEN	640

static int set_port(struct args *args, const char *text)
{
	u64 port;
	int err;

	err = parse_number("port", text, 0, LBC_MAX_PORTS - 1, &port);
	args->port = port;
	args->changes.table = lbc_port_setting_table;
	return err;
}

static int set_class(struct args *args, const char *text)
{
	u64 class;
	int err;

	err = parse_number("class", text, 0, LBC_MAX_CLASSES - 1, &class);
	args->class = class;
	args->changes.table = lbc_class_setting_table;
	return err;
}

static int set_netns(struct args *args, const char *text)
{
	args->netns = text;
	if (!*text || strlen(text) > PATH_MAX / 2)
		return fail(-EINVAL, "netns must be a name from 'ip netns', or a path");
	return 0;
}

static int set_pid(struct args *args, const char *text)
{
	return parse_number("pid", text, 1, INT_MAX, &args->pid);
}

static int set_container(struct args *args, const char *text)
{
	args->container = text;
	if (!*text || *text == '-')
		return fail(-EINVAL, "container must be a name or an ID, not '%s'", text);
	return 0;
}

static int set_engine(struct args *args, const char *text)
{
	args->engine = text;
	if (strcmp(text, "podman") != 0 && strcmp(text, "docker") != 0)
		return fail(-EINVAL, "engine must be podman or docker, not '%s'", text);
	return 0;
}

static int set_ifname(struct args *args, const char *text)
{
	args->ifname = text;
	return parse_ifname("name", text);
}

static int set_address(struct args *args, const char *text)
{
	if (args->address_count == MAX_ADDRESSES)
		return fail(-EINVAL, "address may be given at most %d times",
			    MAX_ADDRESSES);
	return parse_cidr("address", text, &args->addresses[args->address_count++]);
}

/* In the units of any other time, but that a bare number is seconds. */
static int set_interval(struct args *args, const char *text)
{
	static const struct lbc_setting any_time = { .kind = LBC_SETTING_TIME, .max = U64_MAX };
	const char *unit = text + strspn(text, "0123456789.");
	char one[LBC_SETTING_TEXT_LEN], *end;
	double ns = strtod(text, &end);
	u64 unit_ns;

	snprintf(one, sizeof(one), "1%s", *unit ? unit : "s");
	if (end == unit && lbc_setting_parse(&any_time, one, &unit_ns)) {
		ns *= (double)unit_ns;
		if (ns >= 1e6 && ns <= 3600e9) {
			args->interval_ns = (u64)ns;
			return 0;
		}
	}
	return fail(-EINVAL, "interval must be 1ms to 3600s, in s, ms or us, not '%s'",
		    text);
}

static int set_count(struct args *args, const char *text)
{
	return parse_number("count", text, 1, UINT_MAX, &args->count);
}

/* A keyword with no @set stands alone. */
static const struct keyword {
	const char *name;
	u32 flag;
	int (*set)(struct args *args, const char *text);
} keywords[] = {
	{ "netns", TAKES_TARGET, set_netns },
	{ "pid", TAKES_TARGET, set_pid },
	{ "container", TAKES_TARGET, set_container },
	{ "engine", TAKES_ENGINE, set_engine },
	{ "port", TAKES_PORT, set_port },
	{ "class", TAKES_CLASS, set_class },
	{ "name", TAKES_IFNAME, set_ifname },
	{ "address", TAKES_ADDRESS, set_address },
	{ "interval", TAKES_INTERVAL, set_interval },
	{ "count", TAKES_COUNT, set_count },
	{ "busy", TAKES_BUSY, NULL },
	{}
};

static void list_add(char list[LIST_LEN], const char *word)
{
	size_t used = strlen(list);

	snprintf(list + used, LIST_LEN - used, "%s%s", used ? ", " : "", word);
}

/* The words that @flags stand for. Where there are settings, those alone. */
static const char *list_words(const struct args *args, u32 flags,
			      char list[LIST_LEN])
{
	const struct lbc_setting *setting;
	const struct keyword *keyword;

	list[0] = '\0';
	for (keyword = keywords; keyword->name; keyword++)
		if (keyword->flag & flags && !(flags & TAKES_SETTINGS))
			list_add(list, keyword->name);
	for (setting = args->changes.table; setting->name; setting++)
		if (flags & TAKES_SETTINGS)
			list_add(list, setting->name);
	if (flags & TAKES_SETTINGS && args->changes.table == lbc_port_setting_table)
		list_add(list, "peer");
	return list;
}

static bool is_option(const char *word, const char *brief, const char *full)
{
	return !strcmp(word, brief) || !strcmp(word, full);
}

static int unknown_word(const struct args *args, const char *word)
{
	const struct command *command = args->command;
	char list[LIST_LEN];

	if (is_option(word, "-j", "--json") || is_option(word, "-h", "--help"))
		return fail(-EINVAL, "%s goes before the command", word);
	if (!*list_words(args, command->takes, list))
		return fail(-EINVAL, "%s takes no '%s'; usage: lbcctl %s %s",
			    command->name, word, command->name, command->usage);
	return fail(-EINVAL, "%s takes no '%s'; choose from %s", command->name,
		    word, list);
}

/* Whether @word starts the name of a part of the switch. */
static bool is_part(const char *word)
{
	return !strcmp(word, "port") || !strcmp(word, "class");
}

static int unknown_setting(const struct args *args, const char *word)
{
	char list[LIST_LEN];

	if (lbc_setting_find(word))
		return fail(-EINVAL, "%s is a setting of the whole switch; a %s has %s", word,
			    args->port == PORT_ANY ? "class" : "port",
			    list_words(args, TAKES_SETTINGS, list));
	if (lbc_class_setting_find(word))
		return fail(-EINVAL, "%s is a setting of a class: lbcctl set %s class C %s VALUE",
			    word, args->name, word);
	if (lbc_port_setting_find(word) || !strcmp(word, "peer"))
		return fail(-EINVAL, "%s is a setting of a port: lbcctl set %s port P %s VALUE",
			    word, args->name, word);
	if (args->command->takes & TAKES_PORT && is_part(word))
		return fail(-EINVAL, "%s takes one port or one class, right after the switch's name",
			    args->command->name);
	return unknown_word(args, word);
}

static bool read_peer(const char *text, struct peer *peer)
{
	size_t length = strcspn(text, ":");
	u64 port;

	if (!text[length] || length >= sizeof(peer->name) ||
	    parse_number("port", text + length + 1, 0, LBC_MAX_PORTS - 1, &port))
		return false;
	memcpy(peer->name, text, length);
	peer->port = port;
	return !parse_ifname("peer", peer->name);
}

/* These three return how many words they used. @value is NULL at the end. */
static int parse_peer(struct args *args, const char *value)
{
	if (args->sets_peer)
		return fail(-EINVAL, "peer is given twice");
	if (!value)
		return fail(-EINVAL, "peer needs a value: " PEER_VALID);
	if (strcmp(value, "none") != 0 && !read_peer(value, &args->peer))
		return fail(-EINVAL, PEER_VALID ", not '%s'", value);
	args->sets_peer = true;
	return 2;
}

static int parse_setting(struct args *args, const char *word, const char *value)
{
	struct changes *changes = &args->changes;
	const struct lbc_setting *setting = lbc_table_find(changes->table, word);

	if (args->port != PORT_ANY && !strcmp(word, "peer"))
		return parse_peer(args, value);
	if (!setting)
		return unknown_setting(args, word);
	if (changes->given & setting_bit(setting))
		return fail(-EINVAL, "%s is given twice", word);
	if (!value)
		return fail(-EINVAL, "%s needs a value: %s", word, setting->valid);
	lbc_setting_doubt(setting, value, args->doubt);
	if (!lbc_setting_parse(setting, value, &changes->values[setting->attr]))
		return fail(-EINVAL, "%s, not '%s'", setting->valid, value);
	changes->given |= setting_bit(setting);
	return 2;
}

static int parse_keyword(struct args *args, const char *word, const char *value,
			 u32 *given)
{
	const struct keyword *keyword = keywords;
	int err;

	while (keyword->name && strcmp(keyword->name, word) != 0)
		keyword++;
	if (!(keyword->flag & args->command->takes))
		return unknown_word(args, word);
	if (keyword->flag & *given & ~TAKES_ADDRESS)
		return fail(-EINVAL, "%s takes only one %s", args->command->name,
			    keyword->flag == TAKES_TARGET ? "namespace" : word);
	*given |= keyword->flag;
	if (!keyword->set)
		return 1;
	if (!value)
		return fail(-EINVAL, "%s needs a value", word);
	err = keyword->set(args, value);
	return err ? err : 2;
}

/* What follows the verb and the switch. */
static int parse_words(struct args *args, int argc, char *const *argv)
{
	const struct command *command = args->command;
	char list[LIST_LEN];
	u32 given = 0;
	int i, used;

	for (i = 0; i < argc; i += used) {
		const char *value = i + 1 < argc ? argv[i + 1] : NULL;

		if (command->takes & TAKES_SETTINGS && (i || !is_part(argv[i])))
			used = parse_setting(args, argv[i], value);
		else
			used = parse_keyword(args, argv[i], value, &given);
		if (used < 0)
			return used;
	}

	if (args->changes.given || args->sets_peer)
		given |= TAKES_SETTINGS;
	if (command->needs && !(given & command->needs))
		return fail(-EINVAL, "%s needs %s%s", command->name,
			    command->needs == TAKES_PORT ? "a " : "one of ",
			    list_words(args, command->needs, list));
	if (args->engine && !args->container)
		return fail(-EINVAL, "engine goes only with container");
	args->busy = given & TAKES_BUSY;
	return 0;
}

static int find_command(struct args *args, const char *word)
{
	const struct command *command;
	char list[LIST_LEN] = "";

	for (command = commands; command->name; command++) {
		if (!strcmp(command->name, word)) {
			args->command = command;
			return 0;
		}
		list_add(list, command->name);
	}
	return fail(-EINVAL, "no command '%s'; choose from %s, help", word, list);
}

/* @argv does not include the program's name. */
int args_parse(struct args *args, int argc, char *const *argv)
{
	int i, err;

	*args = (struct args){
		.port = PORT_ANY, .class = CLASS_NONE, .changes.table = lbc_setting_table
	};
	for (i = 0; i < argc && (*argv[i] == '-' || !strcmp(argv[i], "help")); i++) {
		if (is_option(argv[i], "-j", "--json"))
			args->json = true;
		else if (is_option(argv[i], "-V", "--version"))
			args->version = true;
		else if (is_option(argv[i], "-h", "--help") || *argv[i] != '-')
			args->help = true;
		else
			return fail(-EINVAL,
				    "no option '%s'; choose from -j, --json, -h, --help, -V, --version",
				    argv[i]);
	}
	if (args->version || (args->help && i == argc))
		return 0;
	if (i == argc)
		return fail(-EINVAL, "no command given; 'lbcctl help' lists them");

	err = find_command(args, argv[i++]);
	if (i < argc && is_option(argv[i], "-h", "--help"))
		args->help = true;
	if (err || args->help)
		return err;
	if (args->json && !(args->command->takes & TAKES_JSON))
		return fail(-EINVAL, "%s has no JSON form", args->command->name);
	if (i < argc && is_option(argv[i], "-j", "--json"))
		return unknown_word(args, argv[i]);

	if (i < argc) {
		args->name = argv[i++];
		err = parse_ifname("the switch", args->name);
	} else if (!(args->command->takes & TAKES_ALL)) {
		err = fail(-EINVAL, "%s needs the name of a switch, such as lbc0",
			   args->command->name);
	}
	return err ? err : parse_words(args, argc - i, argv + i);
}
