"""The subprocess that runs Typst. It reads a pickled `Job` from stdin, and writes None or an error for each document.

A separate process does not compete for the GIL. It also keeps Typst's threads, which make a fork hang, out of the
robot.
"""

import os
import pickle
import sys
from pathlib import Path
from typing import TypedDict

from robot.files.folders import write_if_changed
from robot.platforms import lower_priority

_MAX_ERROR_CHARS = 500  # Typesetters share one pipe, and only short writes to a pipe are atomic.


class Job(TypedDict):
    """The template and the documents that one typesetter process renders."""

    template: Path  # in a folder with its pictures; Typst can read nothing outside that folder
    is_builtin: bool  # False for an organiser's template, which also gets the data as `sys.inputs.data`
    created: int  # the creation time to record in the PDFs, in Unix seconds
    niceness: int
    documents: list[tuple[Path, str]]  # the output path of each, and its data as JSON


def main() -> None:
    """Render each document of the job on stdin and report it on stdout. Stop at the first error."""
    import typst

    job: Job = pickle.load(sys.stdin.buffer)
    lower_priority(job["niceness"])
    # The data goes in a file so that `sys.inputs` stays the same. Typst then reuses layout from the previous document.
    file = job["template"].with_name(f"data-{os.getpid()}.json")
    # The built-in fonts include Cyrillic, and give the same PDF on every machine.
    compiler = typst.Compiler(job["template"], ignore_system_fonts=True, sys_inputs={"file": file.name})
    try:
        for path, data in job["documents"]:
            file.write_text(data, "ascii")
            inputs = ... if job["is_builtin"] else {"file": file.name, "data": data}
            pdf = compiler.compile(sys_inputs=inputs, timestamp=job["created"])
            assert isinstance(pdf, bytes)
            write_if_changed(path, pdf)
            _report(None)
    except typst.TypstError as error:
        _report(error.message[:_MAX_ERROR_CHARS])
    except OSError as error:
        _report(error)


def _report(error: OSError | str | None) -> None:
    """Send the parent None for a finished document, or an error.

    The write fails if the parent has been killed, which ends this process too.
    """
    os.write(sys.stdout.fileno(), pickle.dumps(error))


if __name__ == "__main__":
    main()
