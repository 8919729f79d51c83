// SPDX-License-Identifier: GPL-2.0
/* Files for the host, as pieces in the shared memory. */

#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "files.h"
#include "lab_clock.h"

/* Room that only process 1's small files may use, such as the one of an error. */
#define LAB_RESERVE	SZ_8M

/* The host works for each piece, so records join the last until it is this long. */
#define LAB_PIECE_BYTES	SZ_64K

static struct lab_piece *lab_last_piece;

static bool lab_files_have_room(size_t bytes)
{
	const struct lab_share *share = lab_clock_share();

	return share->files + share->used + sizeof(struct lab_piece) + bytes <= LAB_SHARE_SIZE;
}

/* It has no name yet, as the memory starts with zeros. */
static struct lab_piece *lab_files_add_piece(void)
{
	struct lab_share *share = lab_clock_share();

	lab_last_piece = (void *)share + share->files + share->used;
	return lab_last_piece;
}

/*
 * Return room for up to @most bytes, or NULL if the memory is full. Interrupts
 * must be off from here to lab_files_end(), as the recorder runs in one.
 */
char *lab_files_begin(const char *name, size_t most)
{
	struct lab_piece *piece = lab_last_piece;

	if (!lab_files_have_room(most + LAB_RESERVE))
		return NULL;
	if (!piece || piece->length >= LAB_PIECE_BYTES || strcmp(piece->name, name)) {
		piece = lab_files_add_piece();
		strscpy(piece->name, name, sizeof(piece->name));
	}
	return (char *)(piece + 1) + piece->length;
}

void lab_files_end(char *start, const char *end)
{
	struct lab_share *share = lab_clock_share();
	struct lab_piece *piece = lab_last_piece;

	/* The host may stop us at any instruction, and then reads as far as this says. */
	virt_store_release(&piece->length, piece->length + (end - start));
	/* It takes a piece for whole once this is past its end. */
	virt_store_release(&share->used, ALIGN(end - (char *)share - share->files, 8));
}

int lab_files_append_user(const struct lab_append *append)
{
	bool is_error = !strncmp(append->name, "error", sizeof(append->name));
	struct lab_piece *piece;
	char *data;
	int err;

	if (!append->name[0])
		return -EINVAL;
	if (append->length > LAB_SHARE_SIZE)
		return -EFBIG;
	local_irq_disable();
	if (!lab_files_have_room(append->length + (is_error ? 8 : PAGE_SIZE))) {
		local_irq_enable();
		return -EFBIG;
	}
	piece = lab_files_add_piece();
	data = (char *)(piece + 1);
	lab_files_end(data, data + append->length);
	local_irq_enable();

	/* This may sleep, while others add pieces. */
	err = copy_from_user(data, u64_to_user_ptr(append->data), append->length) ? -EFAULT : 0;
	strscpy(piece->name + 1, append->name + 1, sizeof(piece->name) - 1);
	/* The host takes the piece once it sees this. */
	virt_store_release(&piece->name[0], append->name[0]);
	return err;
}
