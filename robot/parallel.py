"""Shares work with a second CPU core, where the system can fork. The results are the same without it."""

import mmap
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO, TypeVar

from robot import platforms

T = TypeVar("T")
R = TypeVar("R")

MIN_ITEMS = 50  # for fewer, starting a process costs more than it saves


@contextmanager
def map_on_two_cores(function: Callable[[T], R], items: Sequence[T]) -> Iterator[Iterator[R]]:
    """Provide an iterator like `map(function, items)`, for which a child process starts to work at once.

    The child works backwards from the last item. The iterator works forwards until it meets the child's results, so it
    never waits. If the child fails, the iterator does its items too, and so raises any error itself.

    `function` must have no side effects, and its results must be picklable.
    """
    # A fork has no other threads, so a lock that one of them holds would never be released.
    is_useful = len(items) >= MIN_ITEMS and platforms.usable_cores() > 1 and threading.active_count() == 1
    results_file = platforms.memory_file() if is_useful else None
    if results_file is None:
        yield map(function, items)
        return
    with results_file, mmap.mmap(-1, len(items)) as is_done:  # a byte for each item, which both processes see
        child = platforms.Fork(lambda: _work_backwards(function, items, results_file, is_done))
        try:
            yield _work_forwards(function, items, results_file, is_done, child)
        finally:
            child.stop()


def _work_backwards(
    function: Callable[[T], object], items: Sequence[T], results_file: BinaryIO, is_done: mmap.mmap
) -> None:
    """Append the pickled results to the file, beginning with the last item, and mark each item as done."""
    pickler = pickle.Pickler(results_file, pickle.HIGHEST_PROTOCOL)  # only one, so that results can share objects
    for index in reversed(range(len(items))):
        pickler.dump(function(items[index]))
        results_file.flush()
        is_done[index] = True


def _work_forwards(
    function: Callable[[T], R], items: Sequence[T], results_file: BinaryIO, is_done: mmap.mmap, child: platforms.Fork
) -> Iterator[R]:
    """Yield the results in order: computed here up to the first item that the child has done, and then the child's."""
    for index, item in enumerate(items):
        if is_done[index]:
            child.stop()
            results_file.seek(0)
            unpickler = pickle.Unpickler(results_file)
            yield from reversed([unpickler.load() for _ in items[index:]])
            return
        yield function(item)
