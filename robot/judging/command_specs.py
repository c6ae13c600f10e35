"""The table of the judges' commands: the grammar of each verb, and how its decisions are treated.

Code that treats a class of verbs alike reads a field of `CommandSpec`. Only the code that carries out a verb names it.
"""

from typing import Literal

from msgspec import Struct

Verb = Literal[
    "accept", "reject", "category", "region", "checklog", "shift", "restore", "void", "penalty",
    "disqualify", "answer", "approve", "hold", "undo", "close", "write", "address", "name", "correct",
    "withdraw", "resend", "extend", "print",
]  # fmt: skip
RequestVerb = Literal["report", "digest", "folder", "help"]  # commands that ask for information and change nothing
CommandVerb = Verb | RequestVerb


class Conflict(Struct, frozen=True):
    """The question that a decision answers. A judge is warned before answering the same question a second time."""

    question: str  # verbs that overrule each other have the same question
    # There is one such question for each call, or for each target, QSO line, corrected part or text within a call.
    per: Literal["call", "target", "line", "part", "text"]
    adds_up: bool = False  # a second decision adds to the first, and does not replace it


class CommandSpec(Struct, frozen=True, kw_only=True):
    """All that is known about one verb. No field has a default, so that a new verb must answer every question."""

    russian: str  # space-separated synonyms; the robot prints the first
    arguments: str  # space-separated names of argument types
    ending: Literal["reason", "optional reason", "text", "nothing"]  # what follows the arguments
    # What it acts on. An entry has a log that is judged; a station has sent any log. A request records no decision.
    subject: Literal["log", "ticket", "decision", "entry", "station", "contest", "request"]
    public: bool  # check reports and the protocol print it
    affects_results: bool  # the results and their documents must be made again after it
    delayed: bool  # if it came by email, entrants hear of it only after the undo window
    notifies_entrant: bool  # before results are published, the entrant gets an email about it and about its undoing
    offline: bool  # it works in `logrobot judge --decisions`, without a mailbox
    undoable: bool  # `undo` takes its effect back. If not, only a stock or quoted reason is obeyed without a preview
    conflict: Conflict | None  # None if it is harmless to repeat


# Each key is the command's English verb.
COMMANDS: dict[CommandVerb, CommandSpec] = {
    "accept": CommandSpec(
        russian="принять", arguments="numbers", ending="reason", subject="log",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=Conflict("log", per="target"),
    ),
    "reject": CommandSpec(
        russian="отклонить", arguments="logs", ending="reason", subject="log",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=Conflict("log", per="target"),
    ),
    "withdraw": CommandSpec(
        russian="отозвать", arguments="call", ending="optional reason", subject="station",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("withdrawal", per="target"),
    ),
    "category": CommandSpec(
        russian="группа категория", arguments="call word", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=True, offline=True,
        undoable=True, conflict=Conflict("category", per="call"),
    ),
    "region": CommandSpec(
        russian="регион", arguments="call word", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=True, offline=True,
        undoable=True, conflict=Conflict("region", per="call"),
    ),
    "checklog": CommandSpec(
        russian="контроль", arguments="call flag", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=True, offline=True,
        undoable=True, conflict=Conflict("category", per="call"),
    ),
    "shift": CommandSpec(
        russian="сдвиг сдвинуть", arguments="call minutes", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("shift", per="call", adds_up=True),
    ),
    "correct": CommandSpec(
        russian="исправить", arguments="call part value", ending="optional reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("correction", per="part"),
    ),
    "restore": CommandSpec(
        russian="засчитать восстановить", arguments="call lines sides", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("qso", per="line"),
    ),
    "void": CommandSpec(
        russian="снять", arguments="call lines sides", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("qso", per="line"),
    ),
    "penalty": CommandSpec(
        russian="штраф", arguments="call amount", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("penalty", per="call", adds_up=True),
    ),
    "disqualify": CommandSpec(
        russian="дисквалифицировать дисквалификация", arguments="call", ending="reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=True, offline=True,
        undoable=True, conflict=Conflict("disqualification", per="call"),
    ),
    "name": CommandSpec(
        russian="имя", arguments="call name", ending="optional reason", subject="entry",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=True,
        undoable=True, conflict=Conflict("name", per="call"),
    ),
    "address": CommandSpec(
        russian="адрес", arguments="call address", ending="optional reason", subject="station",
        public=False, affects_results=True, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=Conflict("address", per="call"),
    ),
    "answer": CommandSpec(
        russian="ответ ответить", arguments="number", ending="text", subject="ticket",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=Conflict("ticket", per="target"),
    ),
    "print": CommandSpec(
        russian="печатать", arguments="number flag", ending="optional reason", subject="decision",
        public=False, affects_results=True, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=Conflict("printing", per="target"),
    ),
    "close": CommandSpec(
        russian="закрыть", arguments="numbers", ending="optional reason", subject="ticket",
        public=False, affects_results=False, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=Conflict("ticket", per="target"),
    ),
    "write": CommandSpec(
        russian="написать", arguments="call", ending="text", subject="station",
        public=False, affects_results=False, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=Conflict("message", per="text"),
    ),
    "resend": CommandSpec(
        russian="выслать", arguments="call", ending="optional reason", subject="station",
        public=False, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=None,
    ),
    "approve": CommandSpec(
        russian="утвердить", arguments="edition", ending="reason", subject="contest",
        public=True, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=None,
    ),
    "hold": CommandSpec(
        russian="задержать", arguments="", ending="reason", subject="contest",
        public=True, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=True, conflict=None,
    ),
    "extend": CommandSpec(
        russian="продлить", arguments="deadline date", ending="optional reason", subject="contest",
        public=True, affects_results=False, delayed=True, notifies_entrant=True, offline=False,
        undoable=True, conflict=Conflict("deadline", per="part"),
    ),
    "undo": CommandSpec(
        russian="отменить отмена", arguments="numbers", ending="reason", subject="decision",
        public=True, affects_results=True, delayed=True, notifies_entrant=False, offline=False,
        undoable=True, conflict=None,
    ),
    "report": CommandSpec(
        russian="отчёт отчет", arguments="call", ending="nothing", subject="request",
        public=False, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=None,
    ),
    "digest": CommandSpec(
        russian="сводка", arguments="", ending="nothing", subject="request",
        public=False, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=None,
    ),
    "folder": CommandSpec(
        russian="папка", arguments="", ending="nothing", subject="request",
        public=False, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=None,
    ),
    "help": CommandSpec(
        russian="помощь справка команды", arguments="", ending="nothing", subject="request",
        public=False, affects_results=False, delayed=False, notifies_entrant=False, offline=False,
        undoable=False, conflict=None,
    ),
}  # fmt: skip
