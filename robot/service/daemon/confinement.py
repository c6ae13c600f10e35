"""Restrict a newly forked worker, so that it can harm neither its parent nor the machine."""

import ctypes
import gc
import os
import resource
import signal
import sys
from contextlib import suppress
from pathlib import Path

_PR_SET_PDEATHSIG = 1


def confine(parent_pid: int, extra_bytes: int) -> None:
    """Set up the current process as a worker: limit its memory and make it die with its parent.

    `extra_bytes` is how much memory it may allocate beyond what it inherited.
    """
    gc.freeze()  # collecting the parent's garbage could close the parent's sockets
    os.setpgid(0, 0)  # so that its child processes are killed with it
    # systemd signals every process, but the parent decides when to stop
    for signal_number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(signal_number, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):
            _limit_memory(extra_bytes)
            Path("/proc/self/oom_score_adj").write_text("1000")
    if os.getppid() != parent_pid:  # the parent died before PR_SET_PDEATHSIG was set
        os._exit(1)


def physical_memory_bytes() -> int:
    """Return the machine's physical memory in bytes."""
    return os.sysconf("SC_PHYS_PAGES") * resource.getpagesize()


def _limit_memory(extra_bytes: int) -> None:
    """Limit this process's memory to its current use plus `extra_bytes`.

    RLIMIT_DATA is used because, unlike RLIMIT_AS, it ignores address space that threads reserve and never use.
    """
    inherited = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or soft > inherited + extra_bytes:
        resource.setrlimit(resource.RLIMIT_DATA, (inherited + extra_bytes, hard))
