// SPDX-License-Identifier: GPL-2.0

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "fail.h"
#include "print.h"

#define EXIT_USAGE	2

static int run(const struct args *args)
{
	struct client client;
	int err;

	if (args->version) {
		puts("lbcctl " LBC_VERSION);
		return 0;
	}
	if (args->help) {
		commands_help(args->command);
		return 0;
	}

	err = client_open(&client);
	if (err)
		return err;
	err = args->command->run(&client, args);
	client_close(&client);
	return err;
}

int main(int argc, char **argv)
{
	struct args args;
	int err;

	setlocale(LC_CTYPE, "");
	err = args_parse(&args, argc - 1, argv + 1);
	if (*args.doubt)
		print_line(stderr, "lbcctl: warning: %s", args.doubt);
	if (err) {
		print_line(stderr, "lbcctl: %s", failure());
		return EXIT_USAGE;
	}
	if (run(&args) || print_flush()) {
		print_line(stderr, "lbcctl: %s", failure());
		return EXIT_FAILURE;
	}
	return EXIT_SUCCESS;
}
