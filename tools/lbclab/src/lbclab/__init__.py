# SPDX-License-Identifier: GPL-2.0
"""Run Linux's own TCP through lbc's switches, in virtual time.

The package's parts are the stages that an experiment passes. Each uses only
those above it here, which scripts/stages.py checks:

    errors, home, progress   what every stage may need
    units                    times, sizes and rates
    readers/                 text in, checked values out
    model/                   a frozen network and its traffic
    engines/                 guests that run a model, and their kernels
    results/                 what a run measured, its summary and its verdict
    report/                  the page
    api/, cli/               run, sweep, report and plot
"""

from lbclab.api.calls import Result, Results, run, sweep
from lbclab.api.plot import plot, plots
from lbclab.errors import BadInput, LabError

__all__ = ["BadInput", "LabError", "Result", "Results", "plot", "plots",
           "run", "sweep"]
