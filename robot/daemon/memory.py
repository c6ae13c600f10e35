"""Giving memory back after judging, so that an idle robot does not stay at its peak."""

import ctypes
import gc
import sys

from robot.logs import fields


def release_memory() -> None:
    # Python returns memory in megabyte arenas, and one cached value left in each would hold them all.
    fields.forget()
    (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()  # renamed in Python 3.13
    gc.collect()  # paired lines refer to each other
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):  # only glibc has it, or needs it
        trim(0)
