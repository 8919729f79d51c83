/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_DCB_H
#define _LBC_DEVICE_DCB_H

struct net_device;

#if IS_ENABLED(CONFIG_DCB)
void lbc_dcb_setup(struct net_device *dev);
#else
static inline void lbc_dcb_setup(struct net_device *dev)
{
}
#endif

#endif /* _LBC_DEVICE_DCB_H */
