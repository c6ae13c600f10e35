"""Check an email's subject against the regulation."""

from collections.abc import Sequence

from robot.judging.text_search import calls_in, categories_in, find_call
from robot.logs.model import Finding
from robot.radio.calls import fold
from robot.regulation.schema import Rules
from robot.regulation.tables.entries import CHECKLOG


def read_subject(subject: str, call: str, calls: Sequence[str], rules: Rules) -> tuple[str, list[Finding]]:
    """Return the category that the subject gives this station (or ""), and the findings about the subject.

    `calls` are all the stations whose logs are in the email. `call` is empty if no log gives it.
    """
    required = rules.log.subject
    several = len(calls) > 1
    named = categories_in(_part_about(subject, call, calls) if several else subject, rules)
    category = ""
    if CHECKLOG in named:
        category = CHECKLOG
    elif len(named) == 1 and "category" in required:
        category = named[0]

    codes = []
    subject_calls = calls_in(subject)
    if "call" in required and (find_call(subject, call) is None if call else not subject_calls):
        codes.append("subject_other_call" if subject_calls else "subject_no_call")
    if "category" in required and not category:
        codes.append("subject_no_category")
    if several and codes:  # one subject cannot be expected to describe all the logs of a club
        codes = ["subject_several"]
    example = [call or next(iter(subject_calls), "UA0AAA")]
    if "category" in required:
        example.append(category or rules.categories[0].id)
    params = {
        "subject": subject,
        "call": call,
        "other": subject_calls[:1],
        "example": " ".join(example),
        "categories": list(rules.category_by_id),
    }
    return category, [Finding(code, params=params) for code in codes]


def _part_about(subject: str, call: str, calls: Sequence[str]) -> str:
    """Return the part of the subject from this station's call up to the next station's call."""
    start = find_call(subject, call)
    if start is None:
        return ""
    later = [position for other in calls if (position := find_call(subject, other)) is not None and position > start]
    return fold(subject)[start : min(later, default=None)]
