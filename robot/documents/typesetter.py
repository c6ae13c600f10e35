"""The program that runs Typst. Its input is the file of an `Order`; for each document it answers None or an error.

A process of its own needs no interpreter's lock, and keeps Typst's threads, which hang a fork, out of the robot.
"""

import os
import pickle
import sys
from pathlib import Path
from typing import TypedDict

from robot.files.folders import write_changed

_LONGEST_ERROR = 500  # characters; typesetters share a pipe, which keeps only short answers whole


class Order(TypedDict):
    template: Path  # in a folder with its pictures, which is all that it can read
    is_ours: bool
    created: int
    niceness: int
    documents: list[tuple[Path, str]]  # where each goes, and its data as JSON


def main() -> None:
    import typst

    order: Order = pickle.load(sys.stdin.buffer)
    if hasattr(os, "nice"):  # Windows has no nice().
        os.nice(order["niceness"])
    # While its inputs stay the same, Typst reuses whatever the last document had in common with this one.
    file = order["template"].with_name(f"data-{os.getpid()}.json")
    # The built-in fonts have Cyrillic, and make the same PDF on every machine.
    compiler = typst.Compiler(order["template"], ignore_system_fonts=True, sys_inputs={"file": file.name})
    try:
        for path, data in order["documents"]:
            file.write_text(data, "ascii")
            inputs = ... if order["is_ours"] else {"file": file.name, "data": data}
            pdf = compiler.compile(sys_inputs=inputs, timestamp=order["created"])
            assert isinstance(pdf, bytes)
            write_changed(path, pdf)
            _answer(None)
    except typst.TypstError as error:
        _answer(error.message[:_LONGEST_ERROR])
    except OSError as error:
        _answer(error)


def _answer(error: OSError | str | None) -> None:
    """It fails once nobody listens, and so ends a typesetter whose robot has been killed."""
    os.write(sys.stdout.fileno(), pickle.dumps(error))


if __name__ == "__main__":
    main()
