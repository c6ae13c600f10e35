"""The interface through which long-running work reports its progress."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

T = TypeVar("T")


class Progress(Protocol):
    """A callable that yields the given items unchanged and reports how many have been processed.

    `work` names the kind of work. It is a key under `cli.progress` in the message catalogue.
    """

    def __call__(self, items: Sequence[T], work: str, /) -> Iterable[T]: ...
