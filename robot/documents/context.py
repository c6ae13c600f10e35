"""What every document of a contest needs to know, and the small wordings they share."""

from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec import Struct

from robot.judging.decisions import latest
from robot.judging.model import Entry, Grant, Placing, Result, Row
from robot.language import Language, Wording
from robot.logs.model import Operator
from robot.radio.oblasts import OBLASTS, oblast_of
from robot.regulation.result_rules import Standing
from robot.regulation.schema import Rules
from robot.settings.document import Table


class Official(Table, frozen=True, kw_only=True):
    """Somebody who signs. With an address, their decisions are shown under their name."""

    role: str
    name: str = ""
    address: str = ""


class Design(Struct, frozen=True):
    """How certificates look."""

    logo: Path | None = None
    background: Path | None = None
    signatories: tuple[Official, ...] = ()


class Context(Struct, frozen=True):
    rules: Rules
    say: Language
    officials: tuple[Official, ...] = ()
    design: Design = Design()

    @property
    def title(self) -> str:
        return self.say.show(self.rules.title)

    @property
    def official_title(self) -> str:
        return self.say.show(self.rules.event.title) or self.title

    @property
    def dates(self) -> str:
        first, last = self.rules.calendar.start, self.rules.calendar.end
        month, last_month = (self.say("words.months").split()[day.month - 1] for day in (first, last))
        if first.date() == last.date():
            return self.say("words.day", day=str(first.day), month=month, year=str(last.year))
        days = f"{first.day}–{last.day}" if month == last_month else f"{first.day} {month} — {last.day}"
        return self.say("words.day", day=days, month=last_month, year=str(last.year))

    def moment(self, moment: datetime) -> str:
        """In UTC and in the contest's local time."""
        local = moment.astimezone(ZoneInfo(self.rules.time_zone))
        if not local.utcoffset():
            return self.say("words.utc", time=moment.astimezone(UTC))
        offset = f"{local:%z}".removesuffix("00")
        return self.say(
            "words.utc_and_local", time=moment.astimezone(UTC), local=local, offset=offset[0] + offset[1:].lstrip("0")
        )

    def clause(self, clause: Wording) -> str:
        text = self.say.show(clause)
        if not text:
            return ""
        if not text[0].isdigit():
            return self.say("words.section", name=text)
        return self.say("words.clauses" if "," in text or "–" in text else "words.clause", number=text)

    def cited(self, text: str, clause: Wording) -> str:
        return f"{text} ({self.clause(clause)})" if clause else text

    def category(self, entry: Entry) -> str:
        if entry.category is None:
            return self.say("words.for_checking")
        return f"{entry.category.id} — {self.say.show(entry.category.title)}"

    def status(self, result: Result) -> str:
        """Why an entry is not ranked."""
        entry = result.entry
        if result.lacks:
            return self.say("standings.unranked", reason=result.lacks)
        if result.status == "checklog":
            ruling = latest(entry.decisions, "checklog")
            moves = [finding.params["reason"] for finding in entry.findings if finding.code == "category_changed"]
            if reason := ruling.reason if ruling else moves and moves[-1]:
                return self.say("standings.checklog", reason=reason)
            if entry.late:
                return self.say("standings.checklog_late")
            if all(any(found.code == "taken_for_checking" for found in log.breaches) for log in entry.logs):
                return self.say("standings.checklog_refused")
        return self.say(f"report.status.{result.status}", reason=result.removal)

    def standing_name(self, standing: Standing) -> str:
        """A category goes by the regulation's own letters. Any other id is the rule file's, and not for people."""
        title = self.say.show(standing.title)
        return standing.id if standing.id in self.rules.category_by_id or not title else title[0].upper() + title[1:]

    def standing(self, standing: Standing) -> str:
        name, title = self.standing_name(standing), self.say.show(self.rules.standing_title(standing))
        return f"{name} — {title}" if title and name == standing.id else name

    def heading(self, standing: Standing) -> str:
        if standing.status == "official":
            return self.standing(standing)
        return self.say(f"standings.status.{standing.status}", standing=self.standing(standing))

    def team(self, row: Row) -> str:
        return self._territory(row.name) or row.name

    def subject(self, entry: Entry) -> str:
        """The federal subject. A judge who has moved the station knows better than its call."""
        moved = latest(entry.decisions, "region")
        if moved and moved.value != entry.territory:
            return self.say.show(region.title) if (region := self.rules.regions.get(moved.value)) else ""
        return self._territory(entry.territory or oblast_of(entry.call))

    def _territory(self, code: str) -> str:
        return self.say.show(self.rules.territories.get(code)) or (
            self.say(f"oblasts.{code}") if code in OBLASTS else ""
        )

    def operator(self, person: Operator) -> str:
        details = [detail for detail in (person.call if person.name else "", self.rank(person.rank)) if detail]
        return (person.name or person.call) + (f" ({', '.join(details)})" if details else "")

    def rank(self, rank: str | None) -> str:
        return self.say(f"words.rank.{rank}") if rank else ""

    def place(self, placing: Placing) -> str:
        key = "words.team_place" if placing.table.standing.teams else "words.place"
        return self.say(
            key,
            place=placing.row.place,
            of=len(placing.table.rows),
            standing=self.standing_name(placing.table.standing),
            team=self.team(placing.row),
        )

    def award(self, grant: Grant) -> str:
        if grant.title:
            return self.say.show(grant.title)
        if grant.award.kind == "diploma" and grant.placing:
            return self.say("words.award.diploma_of", degree=degree(grant.placing.row.place))
        return self.say(f"words.award.{grant.award.kind}")

    def awards(self, result: Result) -> list[tuple[str, str]]:
        """Each of an entry's awards, beside the standing in which it was won."""
        return [
            (
                self.standing_name(grant.placing.table.standing) if grant.placing else result.entry.call,
                self.award(grant),
            )
            for grant in result.awards
        ]

    def author(self, author: str) -> str:
        """A judge's name in place of their address, which is not for publication."""
        for official in self.officials:
            if official.address.lower() == author.lower():
                return official.name or official.role
        return self.say("words.a_judge") if "@" in author else author


def signatories(context: Context) -> tuple[Official, ...]:
    """Without names in the config, the lines are left blank to fill in by hand."""
    roles = ("protocol.chief_judge", "protocol.chief_secretary")
    return context.officials or tuple(Official(role=context.say(role)) for role in roles)


def degree(place: int) -> str:
    return "I" * place if place <= 3 else str(place)
