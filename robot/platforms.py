"""Everything that differs between Linux, macOS and Windows. No other module asks which system it runs on."""

import locale
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, Literal

System = Literal["linux", "macos", "windows"]

_SYSTEMS: dict[str, System] = {"win32": "windows", "darwin": "macos"}
SYSTEM = _SYSTEMS.get(sys.platform, "linux")

_PR_SET_PDEATHSIG = 1
_WINDOWS_RUSSIAN = 0x419
_REPLACE_DELAYS_S = (0.05, 0.1, 0.25, 0.5, 1.0)


def can_fork() -> bool:
    """Return True if a worker can be a fork. macOS has `fork`, but its system libraries may crash after one."""
    return SYSTEM == "linux" and hasattr(os, "fork")


def memory_file() -> BinaryIO | None:
    """Return an empty file in memory that can be shared with a `Fork`, or None if the system has no such thing."""
    if sys.platform == "linux" and can_fork() and hasattr(os, "memfd_create"):
        with suppress(OSError):
            return os.fdopen(os.memfd_create("logrobot"), "w+b")
    return None


class Fork:
    """A copy of this process that calls one function and exits. It reports no error, so its work must be optional."""

    def __init__(self, work: Callable[[], None]) -> None:
        """Start the process, unless the system cannot or will not fork."""
        self._pid: int | None = None
        if sys.platform == "linux" and can_fork():
            with suppress(OSError):
                self._pid = os.fork()
        if self._pid == 0:
            try:
                work()
            finally:
                os._exit(0)

    def stop(self) -> None:
        """End the process if it is still running, and wait until it is gone."""
        if sys.platform == "linux" and self._pid:
            with suppress(ProcessLookupError, ChildProcessError):  # it has ended, and SIGCHLD is ignored
                os.kill(self._pid, signal.SIGKILL)
                os.waitpid(self._pid, 0)
            self._pid = None


def isolate_worker(extra_bytes: int | None) -> None:
    """Make the current process a worker, which only its parent stops and which cannot harm the machine.

    On Linux it dies with its parent, and may allocate `extra_bytes` more, or most of the machine's memory if None.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches every process, but the parent decides when to stop
    if sys.platform != "win32" and hasattr(os, "killpg"):
        os.setpgid(0, 0)  # so that its child processes are killed with it
        signal.signal(signal.SIGTERM, signal.SIG_IGN)  # systemd, too, signals every process
    if sys.platform == "linux" and can_fork():
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        with suppress(OSError):
            _limit_memory(extra_bytes)
            Path("/proc/self/oom_score_adj").write_bytes(b"1000")


def _limit_memory(extra_bytes: int | None) -> None:
    """Limit this process's memory to its current use plus `extra_bytes`.

    RLIMIT_DATA is used because, unlike RLIMIT_AS, it ignores address space that threads reserve and never use.
    """
    if sys.platform == "linux":
        import resource

        if extra_bytes is None:
            extra_bytes = os.sysconf("SC_PHYS_PAGES") * resource.getpagesize() * 9 // 10
        limit = int(Path("/proc/self/statm").read_bytes().split()[5]) * resource.getpagesize() + extra_bytes
        soft, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if soft == resource.RLIM_INFINITY or soft > limit:
            resource.setrlimit(resource.RLIMIT_DATA, (limit, hard))


def release_free_memory() -> None:
    """Return freed memory to the system. The C library of Linux otherwise keeps it after a large batch of work."""
    if sys.platform == "linux" and can_fork():
        import ctypes

        with suppress(AttributeError):  # only glibc has the function
            ctypes.CDLL(None).malloc_trim(0)


def kill_worker(pid: int) -> None:
    """Kill a worker at once. Where there are process groups, kill its child processes too."""
    if sys.platform != "win32" and hasattr(os, "killpg"):
        for kill in (os.kill, os.killpg):
            with suppress(OSError):
                kill(pid, signal.SIGKILL)
    else:
        with suppress(OSError):
            os.kill(pid, signal.SIGTERM)  # on Windows this is TerminateProcess


class CpuTimeExceeded(BaseException):
    """Raised inside the block of a `CpuTimeLimit`. It is not an Exception, so that the block does not catch it."""


class CpuTimeLimit:
    """A context manager for the main thread that interrupts its block after `seconds` of CPU time.

    It does nothing on Windows, which has no such timer.
    """

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __enter__(self) -> None:
        if sys.platform != "win32" and hasattr(signal, "setitimer"):
            signal.signal(signal.SIGVTALRM, self._interrupt)
            signal.setitimer(signal.ITIMER_VIRTUAL, self._seconds)

    def __exit__(self, *details: object) -> None:
        if sys.platform != "win32" and hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    def _interrupt(self, *details: object) -> None:
        raise CpuTimeExceeded


def lower_priority(niceness: int) -> None:
    """Make this process yield the CPU to others, except on Windows."""
    if sys.platform != "win32" and hasattr(os, "nice"):
        os.nice(niceness)


def usable_cores() -> int:
    """Return the number of CPU cores that this process may use, or the machine's total if the system does not say."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def notify_systemd(state: str) -> None:
    """Send a state string to systemd, as sd_notify(3) does. Do nothing when not run by systemd."""
    if sys.platform == "linux" and (address := os.environ.get("NOTIFY_SOCKET")):
        import socket

        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)


def inherit_owner(path: Path) -> None:
    """When running as root, give a path the owner of its parent folder.

    Otherwise the service, which is not root, could not use it later.
    """
    if sys.platform != "win32" and hasattr(os, "geteuid") and os.geteuid() == 0:
        parent = path.parent.stat()
        if parent.st_uid:
            with suppress(PermissionError):  # a file system without owners
                os.chown(path, parent.st_uid, parent.st_gid, follow_symlinks=False)


def may_be_open_elsewhere(error: BaseException) -> bool:
    """Return True if the error can mean that another program has the file open, which on Windows locks it."""
    return SYSTEM == "windows" and isinstance(error, PermissionError)


def replace_file(source: Path, target: Path) -> None:
    """Rename `source` to `target`, replacing it.

    On Windows, retry for two seconds, because a virus scanner or the search indexer opens new files for a moment.
    """
    for delay_s in _REPLACE_DELAYS_S:
        try:
            source.replace(target)
            return
        except OSError as error:
            if not may_be_open_elsewhere(error):
                raise
        time.sleep(delay_s)
    source.replace(target)


def output_encoding(default: str, is_terminal: bool) -> str:
    """Return the encoding for stdout or stderr, given the one that Python chose.

    Python writes Unicode to a Windows console, whatever its code page. For a file or a pipe it would use the system's
    code page, which may lack Cyrillic. An ASCII locale usually means that none was configured.
    """
    return "utf-8" if default == "ascii" or (SYSTEM == "windows" and not is_terminal) else default


def user_prefers_russian() -> bool:
    """Return True if the environment asks for Russian or, when it names no language, the system's settings do."""
    if name := next(filter(None, map(os.environ.get, ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))), ""):
        return name.lower().startswith("ru")
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() == _WINDOWS_RUSSIAN:
            return True
    return locale.setlocale(locale.LC_CTYPE).lower().startswith("ru")  # "Russian_Russia.1251" on Windows
