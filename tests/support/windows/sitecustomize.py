"""Makes Python on Linux resemble Windows. It takes effect in every process that has this folder on PYTHONPATH.

It removes the Unix-only modules and functions, and enforces Windows's rules on file names and open files. Using the
default text encoding in the robot's code is an error. This is a simulation: no code of Windows itself runs.
"""

import errno
import importlib
import os
import re
import signal
import sys
import warnings
from contextlib import suppress
from pathlib import PurePath
from types import SimpleNamespace

UNIX_MODULES = "fcntl grp pty pwd resource syslog termios tty"
UNIX_FUNCTIONS = {
    os: """chown fchmod fchown fork forkpty getegid geteuid getgid getloadavg getpgid getpriority getuid killpg lchown
        mkfifo nice pread pwrite register_at_fork sched_getaffinity setpgid setsid statvfs sync sysconf uname wait wait4
        O_CLOEXEC O_NOFOLLOW O_NONBLOCK WNOHANG""",
    signal: """alarm pause pthread_kill pthread_sigmask setitimer ITIMER_REAL ITIMER_VIRTUAL SIGALRM SIGCHLD SIGHUP
        SIGKILL SIGPIPE SIGQUIT SIGUSR1 SIGUSR2 SIGVTALRM""",
}
# These have their own code for Windows. Here they must keep running their code for Unix.
PORTABLE_MODULES = """asyncio filelock multiprocessing.connection multiprocessing.popen_spawn_posix
    multiprocessing.resource_tracker shutil subprocess tempfile"""
BAD_NAME = re.compile(r'(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)|[<>:"|?*\\]|[^.][. ]$')


def remove_unix():
    for name in PORTABLE_MODULES.split():
        importlib.import_module(name)
    for module, names in UNIX_FUNCTIONS.items():
        intact = SimpleNamespace(**vars(module))
        for user in list(sys.modules.values()):
            if user.__name__ != __name__ and vars(user).get(module.__name__) is module:
                setattr(user, module.__name__, intact)
        for name in names.split():
            delattr(module, name)
    sys.modules.update(dict.fromkeys(UNIX_MODULES.split()))


def open_files():
    """Return the paths that this process has open."""
    paths = set()
    for descriptor in os.listdir("/proc/self/fd"):  # noqa: PTH208
        with suppress(OSError):
            paths.add(os.readlink(f"/proc/self/fd/{descriptor}"))  # noqa: PTH115
    return paths


def enforce_file_rules(event, arguments):
    """Refuse a name that Windows forbids, and the renaming or deletion of an open file. This is an audit hook."""
    if event not in ("open", "os.mkdir", "os.remove", "os.rename"):
        return
    for path in arguments[: 2 if event == "os.rename" else 1]:
        if isinstance(path, str | PurePath):
            if BAD_NAME.search(PurePath(path).name):
                raise OSError(errno.EINVAL, "Invalid argument", path)
            if event in ("os.remove", "os.rename") and os.path.realpath(path) in open_files():
                raise PermissionError(errno.EACCES, "The file is being used by another process", path)


def rename_without_replacing(source, target, rename=os.rename, **options):
    if os.path.lexists(target):
        raise FileExistsError(errno.EEXIST, "The file already exists", target)
    rename(source, target, **options)


remove_unix()
os.rename = rename_without_replacing
sys.addaudithook(enforce_file_rules)
warnings.filterwarnings("error", category=EncodingWarning, module=r"robot\.")
importlib.import_module("robot.platforms").SYSTEM = "windows"
