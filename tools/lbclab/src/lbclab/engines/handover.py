# SPDX-License-Identifier: GPL-2.0
"""What a guest has handed over by the time that it stops."""

import json
import struct
from pathlib import Path

from lbclab.engines.engine import Cost, FlowResult, Measured
from lbclab.engines.plan import ENDLESS
from lbclab.engines.share import Share
from lbclab.errors import LabError

# struct flow_result, in guest/flows.c.
FLOW_RESULT = struct.Struct("<QQQQ")

OUT_OF_MEMORY = "the guest ran out of memory; raise 'memory'"


def crash(share: Share, console: Path) -> LabError:
    log = console.read_text(errors="replace")
    if error := share.read("error"):
        return LabError(error.decode(errors="replace").strip())
    if "out of memory" in log.lower() or "deadlocked on memory" in log:
        return LabError(OUT_OF_MEMORY)
    return LabError("the guest stopped before the experiment's end. Its "
                    "last words:\n" + "\n".join(log.splitlines()[-40:]))


def read(share: Share, console: Path, cost: Cost) -> Measured:
    if share.read("error") or not share.read("done"):
        raise crash(share, console)
    flows = [FlowResult(start, None if end == ENDLESS else end, *counts)
             for start, end, *counts
             in FLOW_RESULT.iter_unpack(share.read("flows"))]
    return Measured(json.loads(share.read("end")), flows, share, cost)
