"""What came of a judge's letter, kept from its intake until the answer can be made."""

from msgspec import Struct, json

from robot.documents.blocks import Tone
from robot.office.office import Contest, Office


class Offer(Struct):
    """A command for a ready link. The link is made with the answer, whose token it carries."""

    label: str
    command: str


class Outcome(Struct):
    """Of one statement."""

    title: str
    line: str = ""
    tone: Tone = "plain"
    notes: list[str] = []
    offers: list[Offer] = []


class Answer(Struct, kw_only=True):
    judge: str
    thread: list[str] = []
    warning: str = ""  # about the letter as a whole
    outcomes: list[Outcome] = []
    courtesies: list[str] = []  # the lines that were taken for a greeting or a signature
    decisions: list[int] = []
    precedents: list[int] = []  # the earlier decisions that it asks about
    reports: list[str] = []  # calls
    requests: set[str] = set()
    trusted: bool = True  # else the letter had no good token, and the answer is a digest with one


def owe(office: Office, contest: Contest, answer: Answer) -> None:
    office.store.journal.owe_answer(contest.key, json.encode(answer))


def read_answer(content: bytes) -> Answer:
    return json.decode(content, type=Answer)
