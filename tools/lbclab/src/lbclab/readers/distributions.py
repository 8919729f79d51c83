# SPDX-License-Identifier: GPL-2.0
"""The distributions of flow sizes that are built in.

Both are the points that pFabric's simulations use (Alizadeh et al., SIGCOMM
2013), in its packets. Web search was measured for DCTCP (Alizadeh et al.,
SIGCOMM 2010), and data mining for VL2 (Greenberg et al., SIGCOMM 2009).
"""

from lbclab.readers.sizes import PFABRIC_PACKET, Sizes


def in_packets(sizes: list[int], shares: list[float]) -> Sizes:
    return Sizes([size * PFABRIC_PACKET for size in sizes], shares)


BUILT_IN = {
    "web-search": in_packets(
        [6, 13, 19, 33, 53, 133, 667, 1333, 3333, 6667, 20000],
        [0.15, 0.2, 0.3, 0.4, 0.53, 0.6, 0.7, 0.8, 0.9, 0.97, 1]),
    "data-mining": in_packets(
        [1, 2, 3, 7, 267, 2107, 66667, 666667],
        [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 1]),
}
