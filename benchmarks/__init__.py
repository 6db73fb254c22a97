"""Measurements of coverage, time and memory. See docs/performance.md."""

from tools.checkout import import_checkout

import_checkout()
