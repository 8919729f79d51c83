/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_TUNE_H
#define _LBC_DATAPATH_TUNE_H

#include "datapath/state.h"

/* These need lan->lock. */
void lbc_tune_new_port(struct lbc_port *port);
void lbc_tune_port(struct lbc_port *port);
void lbc_tune_lan(struct lbc_lan *lan);
void lbc_tune_switch(struct lbc_switch *sw, bool reseed);

#endif /* _LBC_DATAPATH_TUNE_H */
