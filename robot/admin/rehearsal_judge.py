"""A substitute for the judges in a rehearsal. It lets the contest continue, and changes no result."""

from robot.files.names import plain
from robot.judging.suggestions.judge_warnings import doubts
from robot.language import Phrase
from robot.service.app.core import Contest, Office
from robot.service.app.station_submissions import Dossier, dossiers
from robot.service.app.stored_logs import judge_contest
from robot.service.commands.recorder import Bench
from robot.service.delivery.command_grammar import parse_command
from robot.service.entrants.tickets import open_matters, open_protests
from robot.service.publishing.pending import outlook
from robot.service.publishing.stages import Situation
from robot.service.store.tickets import Matter


class AbsentJudge:
    """Makes the decisions that a rehearsed contest waits for, and lists them for the real judges."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self._office = office
        self._contest = contest
        self._questions: list[Phrase] = []

    def step_in(self) -> bool:
        """Close protests, reject held logs or approve results, if the contest waits for that.

        Return True if any decision was made.
        """
        office, contest = self._office, self._contest
        situation, commands = Situation(office, contest), []
        if situation.stage == "preliminary" and situation.window_over:
            for matter in open_protests(office, contest):
                self._questions.append(_matter(matter))
                commands.append(f"close {matter.id}")
            for held in (held for dossier in dossiers(office, contest).values() for held in dossier.held):
                sender = held.sender or "—"
                self._questions.append(Phrase("rehearsal.held", call=held.call, sender=sender, time=held.received))
                commands.append(f"reject {held.id}")
        if not commands and (waiting := outlook(office, contest)):
            self._questions.append(Phrase("rehearsal.approved", number=waiting.edition, why=waiting.why))
            commands.append("approve")
        for command in commands:
            bench = Bench(office, contest, contest.say("rehearsal.author"))
            bench.record(bench.drafts(parse_command(f"{command} «{contest.say('rehearsal.reason')}»")))
        return bool(commands)

    def questions(self) -> list[Phrase]:
        """Return everything that real judges would have had to decide."""
        office, contest = self._office, self._contest
        set_aside = [office.store.letters.get(number) for number in office.store.letters.ids("aside")]
        return [
            *self._questions,
            *map(_refused, (dossier for dossier in dossiers(office, contest).values() if _was_refused(dossier))),
            *map(_matter, open_matters(office, contest)),
            *(Phrase("rehearsal.set_aside", time=letter.received, reason=letter.outcome) for letter in set_aside),
            *(
                Phrase("rehearsal.doubt", call=doubt.call, what=doubt.phrase)
                for doubt in doubts(judge_contest(office, contest))
            ),
        ]


def _was_refused(dossier: Dossier) -> bool:
    """Return True if the station sent logs, and none of them is accepted or held."""
    return bool(dossier.call) and not dossier.is_in and not dossier.held


def _refused(dossier: Dossier) -> Phrase:
    """Describe the last refused log of a station."""
    last = dossier.submissions[-1]
    key = "rehearsal.in_reserve" if dossier.in_reserve else "rehearsal.refused"
    return Phrase(key, call=dossier.call, sender=last.sender or "—", time=last.received)


def _matter(matter: Matter) -> Phrase:
    """Describe an open ticket in one line, with the start of its text."""
    return Phrase(
        "rehearsal.matter",
        kind=Phrase(f"rehearsal.kind.{matter.kind}"),
        number=matter.id,
        who=[name for name in (matter.call, matter.sender) if name] or "—",
        time=matter.received,
        text=plain(" ".join((matter.text or matter.letters[0].subject).split()), 160),
    )
