"""The `judge` command, up to the reading of the logs. It works on a folder, and needs no mailbox or config."""

import gc
from argparse import Namespace
from functools import partial

from robot.admission.batch import reader_for
from robot.cli.log_files import list_paths, read_path
from robot.cli.terminal import ProgressBar, print_error
from robot.garbage import gc_paused
from robot.language import Language, Phrase, UsageError
from robot.logs.model import Finding, Log
from robot.parallel import map_on_two_cores
from robot.regulation.loading import find_rules, read_rules, read_warnings, reschedule, shipped_rule_names
from robot.regulation.schema import Rules


def rules_from_args(name: str, args: Namespace) -> Rules:
    """Load the named rule file and apply the `--start` and `--tour-minutes` options."""
    return reschedule(read_rules(find_rules(name)), args.start, args.tour_minutes)


@gc_paused()
def judge(args: Namespace, say: Language) -> int:
    """Judge a folder of logs, write the results, and print a summary with warnings for the judges."""
    rules, progress = rules_from_args(args.rules, args), ProgressBar(say)
    if not args.folder.is_dir():
        raise UsageError(Phrase("cli.no_folder", folder=args.folder))
    if args.out.resolve() == args.folder.resolve():
        raise UsageError(Phrase("cli.judge.same_folder"))
    if args.rules not in shipped_rule_names():  # those have no warnings, and looking for them takes time
        for warning in read_warnings(find_rules(args.rules)):
            print_error(say.show(warning))
    excluded = {path.resolve() for path in (args.out, args.decisions) if path}
    folder_paths = list_paths(args.folder.resolve())
    paths = [path for path in folder_paths if (path.resolve() if path.is_symlink() else path) not in excluded]
    logs: list[Log] = []
    unused: list[Finding] = []
    with map_on_two_cores(partial(read_path, rules=rules, reader=reader_for(rules)), paths) as all_contents:
        from robot.cli.judging import judge_logs  # slow to import, and the second core is reading meanwhile

        for _, contents in zip(progress(paths, "reading"), all_contents, strict=True):
            logs += contents.logs
            unused += contents.unused
    judge_logs(logs, unused, rules, args, say, progress)
    gc.freeze()  # the process is about to exit, and collecting millions of QSO objects would take seconds
    return 0
