// SPDX-License-Identifier: GPL-2.0
/* Files for the host, as pieces in the shared memory. */

#include <linux/string.h>
#include <linux/uaccess.h>

#include "files.h"
#include "lab_clock.h"

/* Room that only process 1's small files may use, such as the one of an error. */
#define LAB_RESERVE	(8 << 20)

/* Interrupts must be off from here to the piece's end, as the recorder runs in one. */
static char *lab_files_reserve(const char *name, size_t most, size_t spare)
{
	struct lab_share *share = lab_clock_share();
	struct lab_piece *piece = (void *)share + share->files + share->used;

	if (share->files + share->used + sizeof(*piece) + most + spare > LAB_SHARE_SIZE)
		return NULL;
	strscpy_pad(piece->name, name, sizeof(piece->name));
	return (char *)(piece + 1);
}

/* Return room for up to @most bytes, or NULL if the memory is full. */
char *lab_files_begin(const char *name, size_t most)
{
	return lab_files_reserve(name, most, LAB_RESERVE);
}

void lab_files_end(char *start, const char *end)
{
	struct lab_piece *piece = (struct lab_piece *)start - 1;

	piece->length = end - start;
	lab_clock_share()->used += sizeof(*piece) + ALIGN(piece->length, 8);
}

int lab_files_append_user(const struct lab_append *append)
{
	bool is_error = !strncmp(append->name, "error", sizeof(append->name));
	char *data;

	if (append->length > LAB_SHARE_SIZE)
		return -EFBIG;
	local_irq_disable();
	data = lab_files_reserve(append->name, append->length, is_error ? 8 : PAGE_SIZE);
	if (data)
		lab_files_end(data, data + append->length);
	local_irq_enable();

	if (!data)
		return -EFBIG;
	return copy_from_user(data, u64_to_user_ptr(append->data), append->length) ? -EFAULT : 0;
}
