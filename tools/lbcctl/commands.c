// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>

#include "commands.h"

const struct command commands[] = {
	{ "add", "NAME [SETTING VALUE]...", "create a switch",
	  TAKES_JSON | TAKES_SETTINGS, 0, cmd_add },
	{ "set", "NAME [port P | class C] SETTING VALUE...",
	  "change its settings, a port's, or a traffic class's",
	  TAKES_JSON | TAKES_PORT | TAKES_CLASS | TAKES_SETTINGS, TAKES_SETTINGS, cmd_set },
	{ "del", "NAME", "delete it, with its ports",
	  TAKES_JSON, 0, cmd_del },
	{ "show", "[NAME]", "list the switches, or one's settings, classes and ports",
	  TAKES_JSON | TAKES_ALL, 0, cmd_show },
	{ "attach",
	  "NAME { netns NS | pid PID | container ID [engine ENGINE] }\n"
	  "\t\t[port P] [name IF] [address CIDR]...",
	  "move a free port into a namespace, and bring it up",
	  TAKES_JSON | TAKES_TARGET | TAKES_ENGINE | TAKES_PORT | TAKES_IFNAME |
	  TAKES_ADDRESS, TAKES_TARGET, cmd_attach },
	{ "detach", "NAME port P", "take a port back, as new",
	  TAKES_JSON | TAKES_PORT, TAKES_PORT, cmd_detach },
	{ "stats", "NAME [port P]", "print counters",
	  TAKES_JSON | TAKES_PORT, 0, cmd_stats },
	{ "queues", "NAME [busy]", "print the queues that were used, or that hold cells",
	  TAKES_JSON | TAKES_BUSY, 0, cmd_queues },
	{ "fdb", "NAME", "print the learned MAC addresses",
	  TAKES_JSON, 0, cmd_fdb },
	{ "monitor", "[NAME]", "print changes to switches, ports and classes as they happen",
	  TAKES_JSON | TAKES_ALL, 0, cmd_monitor },
	{ "top", "NAME [interval T]", "watch rates, drops, latency and queues",
	  TAKES_INTERVAL, 0, cmd_top },
	{ "record", "NAME [port P] [interval T] [count N]",
	  "print queue depths and counters over time, as CSV",
	  TAKES_PORT | TAKES_INTERVAL | TAKES_COUNT, 0, cmd_record },
	{ "metrics", "[NAME]", "print counters as Prometheus text",
	  TAKES_ALL, 0, cmd_metrics },
	{}
};

static void help_settings(const char *title, const struct lbc_setting *setting)
{
	char initial[LBC_SETTING_TEXT_LEN];

	printf("\n%s:\n", title);
	for (; setting->name; setting++) {
		lbc_setting_format(setting, setting->initial, initial);
		printf("  %s (default %s)\n\t%s\n\t%s\n", setting->name, initial,
		       setting->help, setting->valid);
	}
}

/* Help for @only, or for every command if that is NULL. */
void commands_help(const struct command *only)
{
	const struct command *command;

	puts("Usage: lbcctl [-j | --json] COMMAND\n"
	     "       lbcctl { help [COMMAND] | --version }\n\nCommands:");
	for (command = commands; command->name; command++)
		if (!only || command == only)
			printf("  %s %s\n\t%s\n", command->name, command->usage,
			       command->help);
	if (!only)
		puts("\n'lbcctl help set' lists the settings. See also lbcctl(8) and lbc(4).");
	else if (only->takes & TAKES_SETTINGS)
		help_settings("Settings", lbc_setting_table);
	if (only && only->takes & TAKES_SETTINGS && only->takes & TAKES_PORT) {
		help_settings("Settings of a port", lbc_port_setting_table);
		puts("  peer (default none)\n\tthe port of another switch that it is cabled to\n\t"
		     PEER_VALID);
	}
	if (only && only->takes & TAKES_CLASS)
		help_settings("Settings of a class", lbc_class_setting_table);
	if (only && only->takes & TAKES_SETTINGS)
		puts("\nCells may also be written as bytes, such as 64kb, which are rounded up.");
}
