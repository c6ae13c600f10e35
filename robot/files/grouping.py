"""Splits files or emails into groups that fit a size limit."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

T = TypeVar("T")


def group_by_size(items: Iterable[T], size_of: Callable[[T], int], max_bytes: int) -> Iterator[list[T]]:
    """Yield consecutive groups of items that fit in `max_bytes`. A larger item forms its own group."""
    group: list[T] = []
    group_bytes = 0
    for item in items:
        size = size_of(item)
        if group and group_bytes + size > max_bytes:
            yield group
            group, group_bytes = [], 0
        group.append(item)
        group_bytes += size
    yield group
