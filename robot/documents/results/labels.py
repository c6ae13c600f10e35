"""Places text labels on a chart so that they cover neither each other nor its marks. Units are those of the SVG."""

from itertools import chain

from msgspec import Struct

_CHAR_WIDTH = 0.7  # of the font size; enough for capitals in common fonts
_GAP = 5  # between a point and its label


class Label(Struct, frozen=True):
    """A text, with the middle of its baseline."""

    text: str
    x: float
    y: float


class Box(Struct, frozen=True):
    """A rectangle. `y` grows downwards."""

    left: float
    top: float
    right: float
    bottom: float

    def overlaps(self, other: "Box") -> bool:
        return (
            self.left < other.right and other.left < self.right and self.top < other.bottom and other.top < self.bottom
        )

    def contains(self, other: "Box") -> bool:
        return (
            self.left <= other.left
            and other.right <= self.right
            and self.top <= other.top
            and other.bottom <= self.bottom
        )


class LabelPlacer:
    """Keeps track of the space that is taken on one chart. Place the most important labels first."""

    def __init__(self, frame: Box, font_size: float) -> None:
        self._frame = frame
        self._font_size = font_size
        self._marks: list[Box] = []
        self._labels: list[Box] = []

    def reserve_mark(self, x: float, y: float, radius: float) -> None:
        """Keep labels off a round mark."""
        self._marks.append(Box(x - radius, y - radius, x + radius, y + radius))

    def release_marks(self) -> None:
        """Let further labels cover the marks."""
        self._marks.clear()

    def place_at(self, text: str, x: float, y: float) -> Label | None:
        """Return a label with the middle of its baseline at this point, or None if there is no room there."""
        half_width = self._half_width(text)
        box = Box(x - half_width, y - self._font_size, x + half_width, y + self._font_size / 4)
        if not self._frame.contains(box) or any(map(box.overlaps, chain(self._marks, self._labels))):
            return None
        self._labels.append(box)
        return Label(text, round(x, 1), round(y, 1))

    def place_near(self, text: str, x: float, y: float) -> Label | None:
        """Return a label above, beside or below this point, or None if there is no room on any side."""
        aside, size = self._half_width(text) + _GAP, self._font_size
        for right, down in ((0, -_GAP - size / 4), (aside, size / 3), (-aside, size / 3), (0, _GAP + size)):
            if label := self.place_at(text, x + right, y + down):
                return label
        return None

    def _half_width(self, text: str) -> float:
        return len(text) * self._font_size * _CHAR_WIDTH / 2
