# SPDX-License-Identifier: GPL-2.0
"""What an experiment means, frozen. Nothing here touches a file or a process.
"""
