/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_FILES_H
#define _LAB_FILES_H

#include "lab_device.h"

char *lab_files_begin(const char *name, size_t most);
void lab_files_end(char *start, const char *end);
int lab_files_append_user(const struct lab_append *append);

#endif /* _LAB_FILES_H */
