"""Diplomas, commendations and certificates: one for each operator, and one for each winning team."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec import Struct

from robot.documents.context import Context, degree
from robot.documents.declension import genitive
from robot.documents.pdf import Data, Pictures, typeset, typesetting
from robot.files.folders import keep_only, make_folder
from robot.files.kinds import File
from robot.files.names import distinct, plain, safe_name
from robot.judging.model import Grant, Placing, Result, Results, Table
from robot.language import Figure
from robot.logs.model import Operator
from robot.progress import Progress

_TEMPLATE = "certificate.typ"
_MOST_OPERATORS = 10
_LONGEST_PART = 60  # of a file's name


class Certificate(Struct, frozen=True):
    file: str
    kind: str
    place: int  # 0 unless it is awarded for the place
    lead: str
    name: str
    detail: str
    achievement: str


def certificates_of(result: Result, context: Context) -> Iterator[Certificate]:
    for grant in result.awards:
        if grant.award.kind == "prize":
            continue
        if grant.placing and grant.placing.table.standing.teams:
            yield _for_team(grant, grant.placing, context)
            continue
        crew = result.entry.operators[:_MOST_OPERATORS] or (Operator(),)
        for number, person in enumerate(crew, 1):
            if person in grant.people:
                yield _for_person(grant, result, person, number if len(crew) > 1 else 0, context)


def sample(context: Context) -> Certificate:
    """An invented winner, to preview the design."""
    say = context.say
    standing = context.standing(context.rules.standings[0])
    achievement = say("certificate.for_place", place=1, standing=standing, score=1234)
    return Certificate(
        "sample.pdf", "diploma", 1, say("certificate.awarded"), say("certificate.sample_name"), "UA0AAA", achievement
    )


def render_certificate(certificate: Certificate, context: Context) -> File:
    return File(certificate.file, typeset(_TEMPLATE, context, _pictures(context), _data(certificate, context)))


@contextmanager
def writing_certificates(folder: Path, results: Results, context: Context, progress: Progress) -> Iterator[None]:
    """They are set while the caller does other work, and are all written when it leaves the block."""
    # Every member of a team earns the team's one diploma.
    unique = {found.file: found for result in results.entries for found in certificates_of(result, context)}
    documents = {folder / name: _data(found, context) for name, found in unique.items()}
    make_folder(folder)
    with typesetting(_TEMPLATE, context, _pictures(context), documents) as done:
        yield
        for _ in progress(list(documents), "certificates"):
            next(done)
    keep_only(folder, ".pdf", documents)


def _pictures(context: Context) -> Pictures:
    return {"logo": context.design.logo, "background": context.design.background}


def _data(certificate: Certificate, context: Context) -> Data:
    say = context.say
    signers = context.design.signatories or context.officials
    if certificate.kind == "diploma" and certificate.place:
        subtitle = say("certificate.degree", degree=degree(certificate.place))
    else:
        subtitle = say("certificate.of_participant") if certificate.kind == "certificate" else ""
    return {
        "title": say(f"certificate.kind.{certificate.kind}"),
        "subtitle": subtitle,
        "place": certificate.place,
        "lead": certificate.lead,
        "name": plain(certificate.name),
        "detail": plain(certificate.detail, 400),
        "achievement": certificate.achievement,
        "contest": context.official_title,
        "dates": context.dates,
        "signatories": [{"role": signer.role, "name": signer.name} for signer in signers],
    }


def _for_person(grant: Grant, result: Result, person: Operator, number: int, context: Context) -> Certificate:
    say, call, kind = context.say, result.entry.call, grant.award.kind
    name = person.name or person.call or call
    detail = say("certificate.in_team", call=call) if number else call
    if number and person.name and person.call not in ("", call):
        detail = f"{person.call}, {detail}"
    parts = [call, kind, _standing_part(grant.placing.table, context) if grant.placing else "", str(number or "")]
    place, achievement = _achievement(grant, context)
    lead = say("certificate.receives" if kind == "certificate" else "certificate.awarded")
    return Certificate(_file(parts), kind, place, lead, name, "" if detail == name else detail, achievement)


def _for_team(grant: Grant, placing: Placing, context: Context) -> Certificate:
    team, members = context.team(placing.row), []
    for entry in (member.entry for member in placing.row.members):
        names = ", ".join(person.name or person.call for person in entry.operators[:3])
        members.append(f"{entry.call} ({names})" if names else entry.call)
    place, achievement = _achievement(grant, context)
    return Certificate(
        _file([distinct(placing.row.name), grant.award.kind, _standing_part(placing.table, context)]),
        grant.award.kind,
        place,
        context.say("certificate.team_awarded"),
        genitive(team) if context.say.code == "ru" else team,
        "; ".join(members),
        achievement,
    )


def _achievement(grant: Grant, context: Context) -> tuple[int, str]:
    placing = grant.placing
    if placing is None:
        return 0, context.say("certificate.for_taking_part")
    key = (
        "for_taking_place"
        if not grant.award.places
        else "for_team_place"
        if placing.table.standing.teams
        else "for_place"
    )
    standing = context.standing(placing.table.standing)
    text = context.say(
        f"certificate.{key}", place=placing.row.place, standing=standing, score=Figure(placing.row.score)
    )
    return placing.row.place if grant.award.places else 0, text


def _standing_part(table: Table, context: Context) -> str:
    """Its name, with a number if an earlier standing's would make the same file."""
    files = {one.id: _file([context.standing_name(one)]).casefold() for one in context.rules.standings}
    twins = [key for key, file in files.items() if file == files.get(table.source)]
    name = context.standing_name(table.standing)
    return f"{name}.{twins.index(table.source) + 1}" if table.source in twins[1:] else name


def _file(parts: list[str]) -> str:
    return safe_name("-".join(part[-_LONGEST_PART:] for part in parts if part).replace(", ", "-")) + ".pdf"
