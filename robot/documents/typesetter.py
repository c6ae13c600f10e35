"""The program that runs Typst. It reads an `Order` from its input, and answers for each document with None or an error.

A process of its own works beside the interpreter's lock, and keeps Typst's threads, which hang a fork, out of the robot.
"""

import os
import pickle
import sys
from pathlib import Path
from typing import TypedDict

from robot.files.folders import write_changed


class Order(TypedDict):
    template: Path  # in a folder with its pictures, which is all that it can read
    is_ours: bool
    created: int
    niceness: int
    documents: list[tuple[Path, str]]  # where each goes, and its data as JSON


def main() -> None:
    import typst

    order: Order = pickle.load(sys.stdin.buffer)
    os.nice(order["niceness"])
    # While its inputs stay the same, Typst reuses whatever the last document had in common with this one.
    file = order["template"].with_name(f"data-{os.getpid()}.json")
    # The built-in fonts have Cyrillic, and make the same PDF on every machine.
    compiler = typst.Compiler(order["template"], ignore_system_fonts=True, sys_inputs={"file": file.name})
    for path, data in order["documents"]:
        answer: OSError | str | None = None
        try:
            file.write_text(data, "ascii")
            inputs = ... if order["is_ours"] else {"file": file.name, "data": data}
            pdf = compiler.compile(sys_inputs=inputs, timestamp=order["created"])
            assert isinstance(pdf, bytes)
            write_changed(path, pdf)
        except typst.TypstError as error:
            answer = error.message
        except OSError as error:
            answer = error
        os.write(sys.stdout.fileno(), pickle.dumps(answer))  # fails, and so ends this, once nobody listens


if __name__ == "__main__":
    main()
