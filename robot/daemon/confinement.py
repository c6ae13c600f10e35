"""What a newly forked child does to itself, so that it can harm neither its parent nor the machine."""

import ctypes
import gc
import os
import resource
import signal
import sys
from contextlib import suppress
from pathlib import Path

_PR_SET_PDEATHSIG = 1


def confine(parent: int, memory: int) -> None:
    """`memory` is how many bytes it may take beyond what it has inherited."""
    gc.freeze()  # the parent's garbage may hold the parent's sockets
    os.setpgid(0, 0)  # so that whatever it starts is killed with it
    for number in (signal.SIGTERM, signal.SIGINT):  # systemd signals them all, but the parent decides
        signal.signal(number, signal.SIG_IGN)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):
            _cap_memory(memory)
            Path("/proc/self/oom_score_adj").write_text("1000")
    if os.getppid() != parent:  # it died before the kernel was asked to tell
        os._exit(1)


def machine_memory() -> int:
    return os.sysconf("SC_PHYS_PAGES") * resource.getpagesize()


def _cap_memory(memory: int) -> None:
    """RLIMIT_DATA, unlike RLIMIT_AS, leaves out the address space that threads reserve and never use."""
    inherited = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
    soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
    if soft == resource.RLIM_INFINITY or soft > inherited + memory:
        resource.setrlimit(resource.RLIMIT_DATA, (inherited + memory, hard))
