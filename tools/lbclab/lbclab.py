# SPDX-License-Identifier: GPL-2.0
"""With this folder on PYTHONPATH, `import lbclab` gives the package in src."""

import importlib
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent / "src"))
del sys.modules[__name__]
importlib.import_module(__name__)
