/* SPDX-License-Identifier: GPL-2.0 */
/* There are no events to define outside the kernel. */
