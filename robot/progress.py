"""How long work reports on itself, without knowing who is watching."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

T = TypeVar("T")


class Progress(Protocol):
    """Passes the items through. `work` names the kind of work, as a key of `cli.progress`."""

    def __call__(self, items: Sequence[T], work: str, /) -> Iterable[T]: ...
