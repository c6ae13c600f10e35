"""Parses Russian sport ranks and titles."""

import re
from functools import lru_cache
from typing import Literal

from robot.radio.calls import fold

Rank = Literal["б/р", "3ю", "2ю", "1ю", "3", "2", "1", "КМС", "МС", "МСМК", "ЗМС"]

_SPELLINGS: dict[Rank, str] = {
    "б/р": "бр без безразряда безр безразрядник нет нетразряда неимею неимеет br",
    "3ю": "3ю юн3 IIIю 3юн IIIюн 3юношеский IIIюношеский 3юнош третийюношеский",
    "2ю": "2ю юн2 IIю 2юн IIюн 2юношеский IIюношеский 2юнош второйюношеский",
    "1ю": "1ю юн1 Iю 1юн Iюн 1юношеский Iюношеский 1юнош первыйюношеский",
    "3": "3 III третий",
    "2": "2 II второй",
    "1": "1 I первый",
    "КМС": "кмс kms кандидатвмастераспорта кандидатвмастера кандидатвмс кандвмастераспорта кандвмастера кандмс",
    "МС": "мс ms мастерспорта мсроссии мсрф мсссср мастерспортароссии мастерспортассср",
    "МСМК": "мсмк msmk мастерспортамеждународногокласса мастерспортароссиимеждународногокласса",
    "ЗМС": "змс zms заслуженныймастерспорта",
}
_RANKS = {fold(spelling): rank for rank, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_IGNORED_TEXT = re.compile(
    r"(?<=[0-9i])\W*(?:ый|ой|ий|й)\b(?:\s*р\b)?|спортивный|взрослый|разряд\b|разр\b|(?<=[0-9i])\s*р\b|[\W_]"
)


@lru_cache(maxsize=4096)
def parse_rank(text: str) -> Rank | None:
    """Return the sport rank that the text names, in its standard spelling, or None."""
    return _RANKS.get(fold(_IGNORED_TEXT.sub("", text.lower())))
