"""The outcome of a judge's email, stored from intake until the answer is built."""

from msgspec import Struct, json

from robot.documents.blocks import Tone
from robot.judging.decisions import Decision
from robot.service.app.core import App, Contest


class Offer(Struct):
    """A command to offer as a link. The link is built later, because it carries the answer's token."""

    label: str
    command: str


class Outcome(Struct):
    """The result of one statement, as the answer shows it."""

    title: str
    line: str = ""
    tone: Tone = "plain"
    notes: list[str] = []
    offers: list[Offer] = []
    drafts: list[Decision] = []  # what a preview would decide; the answer shows the effect on scores and places


class Answer(Struct, kw_only=True):
    """The data from which the answer to one command email is built. It is stored as JSON."""

    judge: str
    thread: list[str] = []
    warning: str = ""  # about the email as a whole
    outcomes: list[Outcome] = []
    courtesies: list[str] = []  # lines that were skipped as a greeting or a signature
    decisions: list[int] = []
    precedents: list[int] = []  # numbers of the earlier decisions that the answer asks about
    reports: list[str] = []  # calls whose reports were requested
    requests: set[str] = set()
    trusted: bool = True  # False if the email had no valid token; the answer is then a digest with a new one


def store_answer(app: App, contest: Contest, answer: Answer) -> None:
    """Store the answer, so that a later step builds and sends it."""
    app.store.journal.add_pending_answer(contest.key, json.encode(answer))


def decode_answer(content: bytes) -> Answer:
    """Decode a stored answer from JSON."""
    return json.decode(content, type=Answer)
