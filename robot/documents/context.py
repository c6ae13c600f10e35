"""The settings that every document of a contest needs, and the short texts that documents share."""

from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from msgspec import Struct
from msgspec.structs import force_setattr

from robot.judging.decisions import latest_decision
from robot.judging.model import Entry, GrantedAward, Placing, Result, Row
from robot.language import Language, Wording
from robot.logs.model import Operator
from robot.radio.oblasts import OBLASTS, oblast_of
from robot.regulation.schema import Rules
from robot.regulation.tables.results import Standing
from robot.settings.table import Table


class Official(Table, frozen=True, kw_only=True):
    """A person who signs documents. If `address` is set, decisions sent from it are shown under this person's name."""

    role: str
    name: str = ""
    address: str = ""


class CertificateDesign(Struct, frozen=True):
    """The organiser's logo, background and signatories for certificates."""

    logo: Path | None = None
    background: Path | None = None
    signatories: tuple[Official, ...] = ()


class DocumentContext(Struct, frozen=True):
    """A contest's rules, language, officials and certificate design, with methods that format common texts."""

    rules: Rules
    say: Language
    officials: tuple[Official, ...] = ()
    design: CertificateDesign = CertificateDesign()
    site_url: str = ""  # the public address of the site, if it has one

    def __post_init__(self) -> None:
        """Make every text call the bands as the regulation does."""
        if band_names := self.rules.qso.band_names:
            force_setattr(self, "say", Language(self.say.code, self.say.overrides, band_names))

    @property
    def title(self) -> str:
        """Return the contest's title in the document's language."""
        return self.say.show(self.rules.title)

    @property
    def official_title(self) -> str:
        """Return the official title of the event, or the contest's title if there is none."""
        return self.say.show(self.rules.event.title) or self.title

    @property
    def dates(self) -> str:
        """Return the contest's day or range of days in words, such as "1–2 March 2025"."""
        first, last = self.rules.calendar.start, self.rules.calendar.end
        month, last_month = (self.say("words.months").split()[day.month - 1] for day in (first, last))
        if first.date() == last.date():
            return self.say("words.day", day=str(first.day), month=month, year=str(last.year))
        days = f"{first.day}–{last.day}" if month == last_month else f"{first.day} {month} — {last.day}"
        return self.say("words.day", day=days, month=last_month, year=str(last.year))

    def format_time(self, moment: datetime) -> str:
        """Format a time in UTC and, if it differs, also in the contest's local time."""
        local = moment.astimezone(ZoneInfo(self.rules.time_zone))
        if not local.utcoffset():
            return self.say("words.utc", time=moment.astimezone(UTC))
        offset = f"{local:%z}".removesuffix("00")
        return self.say(
            "words.utc_and_local", time=moment.astimezone(UTC), local=local, offset=offset[0] + offset[1:].lstrip("0")
        )

    def format_clause(self, clause: Wording) -> str:
        """Format a reference to the regulation, such as "clause 5.2" or "section “Awards”".

        An empty clause gives "".
        """
        text = self.say.show(clause)
        if not text:
            return ""
        if not text[0].isdigit():
            return self.say("words.section", name=text)
        return self.say("words.clauses" if "," in text or "–" in text else "words.clause", number=text)

    def with_clause(self, text: str, clause: Wording) -> str:
        """Return `text` followed by the reference to the regulation's clause in parentheses, if there is a clause."""
        return f"{text} ({self.format_clause(clause)})" if clause else text

    def category_text(self, entry: Entry) -> str:
        """Return the id and title of an entry's category, or "check log" if it has no category."""
        if entry.category is None:
            return self.say("words.for_checking")
        return f"{entry.category.id} — {self.say.show(entry.category.title)}"

    def unranked_reason(self, result: Result) -> str:
        """Return the text that explains why an entry is not ranked."""
        entry = result.entry
        if result.lacks:
            return self.say("standings.unranked", reason=result.lacks)
        if result.status == "checklog":
            decision = latest_decision(entry.decisions, "checklog")
            move_reasons = [
                finding.params["reason"] for finding in entry.findings if finding.code == "category_changed"
            ]
            last_move_reason = move_reasons[-1] if move_reasons else ""
            if reason := decision.reason if decision else last_move_reason:
                return self.say("standings.checklog", reason=reason)
            if entry.late:
                return self.say("standings.checklog_late")
            if all(any(finding.code == "taken_for_checking" for finding in log.breaches) for log in entry.logs):
                return self.say("standings.checklog_refused")
        return self.say(f"report.status.{result.status}", reason=result.removal)

    def standing_name(self, standing: Standing) -> str:
        """Return the short name of a standing: its id if it is a category or has no title, and otherwise its title.

        A category's id comes from the regulation. Other ids are internal to the rule file, and mean nothing to readers.
        """
        title = self.say.show(standing.title)
        if standing.id in self.rules.category_by_id or not title:
            return standing.id
        return title[0].upper() + title[1:]

    def standing_full_name(self, standing: Standing) -> str:
        """Return the name of a standing, followed by its title if the name is only an id."""
        name, title = self.standing_name(standing), self.say.show(self.rules.standing_title(standing))
        return f"{name} — {title}" if title and name == standing.id else name

    def standing_heading(self, standing: Standing) -> str:
        """Return the heading of a standing's table, which marks the standing if it is unofficial or additional."""
        if standing.status == "official":
            return self.standing_full_name(standing)
        return self.say(f"standings.status.{standing.status}", standing=self.standing_full_name(standing))

    def team_name(self, row: Row) -> str:
        """Return the name to show for a row: the territory's name if the row is a territory code, else the row's own
        name.
        """
        return self._territory_name(row.name) or row.name

    def federal_subject(self, entry: Entry) -> str:
        """Return the name of an entry's federal subject (region of Russia), or "" if it is unknown.

        A judge's `region` decision takes precedence over what the log and the call indicate.
        """
        moved = latest_decision(entry.decisions, "region")
        if moved and moved.value != entry.territory:
            return self.say.show(region.title) if (region := self.rules.regions.get(moved.value)) else ""
        return self._territory_name(entry.territory or oblast_of(entry.call))

    def _territory_name(self, code: str) -> str:
        """Return the name for a territory code, from the rule file or the list of oblasts, or "" if it is unknown."""
        return self.say.show(self.rules.territories.get(code)) or (
            self.say(f"oblasts.{code}") if code in OBLASTS else ""
        )

    def operator_text(self, person: Operator) -> str:
        """Return an operator's name, with their call and sports rank in parentheses if known."""
        details = [detail for detail in (person.call if person.name else "", self.rank_name(person.rank)) if detail]
        return (person.name or person.call) + (f" ({', '.join(details)})" if details else "")

    def rank_name(self, rank: str | None) -> str:
        """Return the name of a sports rank in the document's language, or "" for no rank."""
        return self.say(f"words.rank.{rank}") if rank else ""

    def place_text(self, placing: Placing) -> str:
        """Describe a place in a standing, such as "2 of 15 in SOAB"."""
        key = "words.team_place" if placing.table.standing.teams else "words.place"
        return self.say(
            key,
            place=placing.row.place,
            of=len(placing.table.rows),
            standing=self.standing_name(placing.table.standing),
            team=self.team_name(placing.row),
        )

    def award_name(self, grant: GrantedAward) -> str:
        """Return the name of an award, such as "diploma, class II"."""
        if grant.title:
            return ", ".join(self.say.show(title) for title in (grant.champion_title, grant.title) if title)
        if grant.award.kind == "diploma" and grant.placing:
            return self.say("words.award.diploma_of", degree=diploma_class(grant.placing.row.place))
        return self.say(f"words.award.{grant.award.kind}")

    def award_rows(self, result: Result) -> list[tuple[str, str]]:
        """Return a (standing name, award name) pair for each of an entry's awards.

        An award that is not tied to a standing has the entry's call in place of the standing name.
        """
        return [
            (
                self.standing_name(grant.placing.table.standing) if grant.placing else result.entry.call,
                self.award_name(grant),
            )
            for grant in result.awards
        ]

    def judge_name(self, author: str) -> str:
        """Return the name under which the author of a decision is published. Email addresses are never published."""
        for official in self.officials:
            if official.address.lower() == author.lower():
                return official.name or official.role
        return self.say("words.a_judge") if "@" in author else author


def signatories(context: DocumentContext) -> tuple[Official, ...]:
    """Return the officials who sign the protocol.

    If the config names none, return a chief judge and a chief secretary with blank names, to be filled in by hand.
    """
    return context.officials or blank_signatories(context.say)


def blank_signatories(say: Language) -> tuple[Official, ...]:
    """Return a chief judge and a chief secretary with blank names."""
    return Official(role=say("protocol.chief_judge")), Official(role=say("protocol.chief_secretary"))


def diploma_class(place: int) -> str:
    """Return the class of the diploma for a place: "I", "II" or "III", and digits from the fourth place on."""
    return "I" * place if place <= 3 else str(place)
