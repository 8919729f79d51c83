/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_TOOLS_CHILD_H
#define _LBC_TOOLS_CHILD_H

#include <stdbool.h>

/**
 * struct child - a program to run to its end
 * @argv: its name, looked up in PATH, and its arguments
 * @input: its standard input, or NULL for none
 * @catch_errors: fill in @errors, rather than share our standard error
 * @output: what it wrote to standard output, less trailing white space
 * @errors: the same for standard error
 */
struct child {
	const char *const *argv;
	const char *input;
	bool catch_errors;
	char *output;
	char *errors;
};

int child_run(struct child *child);
void child_free(struct child *child);

#endif
