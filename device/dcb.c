// SPDX-License-Identifier: GPL-2.0
/*
 * What dcb(8) shows of a port. Priority n is class n. The switch decides it all, as if by
 * DCBX, so every change is refused: dcbnl would pass over a missing operation in silence.
 */

#include <net/dcbnl.h>

#include "datapath/state.h"
#include "device/dcb.h"

/* Weights are shown as percentages that add up to 100. */
static int lbc_dcb_get_ets(struct net_device *dev, struct ieee_ets *ets)
{
	const struct lbc_switch *sw = (*lbc_port_priv(dev))->sw;
	const struct lbc_class_settings *classes = sw->classes.settings;
	u32 i, count = sw->settings.classes, total = 0, sum = 0, given = 0;

	ets->ets_cap = LBC_MAX_CLASSES;
	for (i = 0; i < IEEE_8021QAZ_MAX_TCS; i++)
		ets->prio_tc[i] = min(i, count - 1);
	for (i = 0; i < count; i++)
		total += classes[i].weight;
	for (i = 0; i < count; i++) {
		if (!classes[i].weight)
			continue;
		sum += classes[i].weight;
		ets->tc_tsa[i] = IEEE_8021QAZ_TSA_ETS;
		ets->tc_tx_bw[i] = DIV_ROUND_CLOSEST(100 * sum, total) - given;
		given += ets->tc_tx_bw[i];
	}
	return 0;
}

static int lbc_dcb_get_pfc(struct net_device *dev, struct ieee_pfc *pfc)
{
	struct lbc_port *port = *lbc_port_priv(dev);
	u32 i;

	pfc->pfc_cap = LBC_MAX_CLASSES;
	pfc->pfc_en = port->sw->classes.lossless;
	lbc_lock(port->sw);
	for (i = 0; i < port->sw->settings.classes; i++)
		pfc->indications[i] = port->classes[i].counters.pauses;
	lbc_unlock(port->sw);
	return 0;
}

static u8 lbc_dcb_get_dcbx(struct net_device *dev)
{
	return DCB_CAP_DCBX_LLD_MANAGED | DCB_CAP_DCBX_VER_IEEE;
}

static int lbc_dcb_set_ets(struct net_device *dev, struct ieee_ets *ets)
{
	return -EOPNOTSUPP;
}

static int lbc_dcb_set_pfc(struct net_device *dev, struct ieee_pfc *pfc)
{
	return -EOPNOTSUPP;
}

static int lbc_dcb_set_app(struct net_device *dev, struct dcb_app *app)
{
	return -EOPNOTSUPP;
}

static const struct dcbnl_rtnl_ops lbc_dcb_ops = {
	.ieee_getets	= lbc_dcb_get_ets,
	.ieee_setets	= lbc_dcb_set_ets,
	.ieee_getpfc	= lbc_dcb_get_pfc,
	.ieee_setpfc	= lbc_dcb_set_pfc,
	.ieee_setapp	= lbc_dcb_set_app,
	.ieee_delapp	= lbc_dcb_set_app,
	.getdcbx	= lbc_dcb_get_dcbx,
};

void lbc_dcb_setup(struct net_device *dev)
{
	dev->dcbnl_ops = &lbc_dcb_ops;
}
