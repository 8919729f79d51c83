/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_TESTS_FUZZ_H
#define _LBC_TESTS_FUZZ_H

#include <assert.h>
#include <linux/types.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"

int LLVMFuzzerTestOneInput(const u8 *data, size_t size);

/*
 * Cut the input at each NUL, into at most @room strings. Each is an allocation
 * of its own, so that ASan sees a read past its end.
 */
static inline int split(const u8 *data, size_t size, char **words, int room)
{
	size_t at = 0;
	int count;

	for (count = 0; count < room && at < size; count++) {
		words[count] = must(strndup((const char *)data + at, size - at));
		at += strlen(words[count]) + 1;
	}
	return count;
}

static inline void free_words(char **words, int count)
{
	while (count--)
		free(words[count]);
}

#endif
