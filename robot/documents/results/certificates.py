"""Creates diplomas, commendations and certificates: one for each operator, and one for each winning team."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec import Struct

from robot.documents.context import DocumentContext, diploma_class, signatories
from robot.documents.formats.pdf import Pictures, TemplateData, typeset, typesetting
from robot.documents.results.declension import genitive
from robot.files.folders import delete_other_files, make_folder
from robot.files.kinds import File
from robot.files.names import safe_name, sanitise_line, unique_name_part
from robot.judging.model import GrantedAward, Placing, Result, Results, Table
from robot.language import Figure
from robot.logs.model import Operator
from robot.progress import Progress

_TEMPLATE = "certificate.typ"
_MAX_OPERATORS = 10
_MAX_FILE_NAME_PART_CHARS = 60


class Certificate(Struct, frozen=True):
    """The file name and the text of one diploma, commendation or certificate."""

    file: str
    kind: str
    place: int  # 0 unless the award is for a place
    lead: str  # the words before the name, such as "is awarded to"
    name: str
    detail: str  # the line under the name: a call, or the members of a team
    achievement: str
    prizes: str = ""  # the medals and other prizes that go with the same place
    champion: str = ""  # the champion's title that goes with it


def certificates_of(result: Result, context: DocumentContext) -> Iterator[Certificate]:
    """Yield the certificates that an entry has earned, one for each award and operator or team. Prizes have none."""
    for grant in result.awards:
        if grant.award.kind == "prize":
            continue
        if grant.placing and grant.placing.table.standing.teams:
            yield _team_certificate(grant, grant.placing, context)
            continue
        crew = result.entry.operators[:_MAX_OPERATORS] or (Operator(),)
        for number, person in enumerate(crew, 1):
            if person in grant.people:
                yield _personal_certificate(grant, result, person, number if len(crew) > 1 else 0, context)


def sample_certificate(context: DocumentContext) -> Certificate:
    """Return a diploma for an invented winner, to preview the design."""
    say = context.say
    standing = context.standing_full_name(context.rules.standings[0])
    achievement = say("certificate.for_place", place=1, standing=standing, score=1234)
    return Certificate(
        "sample.pdf", "diploma", 1, say("certificate.awarded"), say("certificate.sample_name"), "UA0AAA", achievement
    )


def render_certificate(certificate: Certificate, context: DocumentContext) -> File:
    """Return one certificate as a PDF file."""
    return File(
        certificate.file,
        typeset(
            _TEMPLATE, context.say, context.rules.calendar.end, _pictures(context), _template_data(certificate, context)
        ),
    )


@contextmanager
def writing_certificates(
    folder: Path, results: Results, context: DocumentContext, progress: Progress
) -> Iterator[None]:
    """Write all certificates as PDFs to `folder`, in the background, while the body of the `with` block runs.

    Leaving the block waits until all are written, then deletes any other PDF in the folder.
    """
    # Each member of a team yields the same team diploma, so duplicates are removed by file name.
    unique = {
        certificate.file: certificate for result in results.entries for certificate in certificates_of(result, context)
    }
    documents = {folder / name: _template_data(certificate, context) for name, certificate in unique.items()}
    make_folder(folder)
    with typesetting(_TEMPLATE, context.say, context.rules.calendar.end, _pictures(context), documents) as done:
        yield
        for _ in progress(list(documents), "certificates"):
            next(done)
    delete_other_files(folder, ".pdf", documents)


def _pictures(context: DocumentContext) -> Pictures:
    """Return the paths of the organiser's logo and background, by their names in the template."""
    return {"logo": context.design.logo, "background": context.design.background}


def _template_data(certificate: Certificate, context: DocumentContext) -> TemplateData:
    """Return the values that the Typst template needs for one certificate."""
    say, event = context.say, context.rules.event
    signers = context.design.signatories or signatories(context)
    if certificate.kind == "diploma" and certificate.place:
        subtitle = say("certificate.degree", degree=diploma_class(certificate.place))
    else:
        subtitle = say("certificate.of_participant") if certificate.kind == "certificate" else ""
    return {
        "title": say(f"certificate.kind.{certificate.kind}"),
        "subtitle": subtitle,
        "place": certificate.place,
        "lead": certificate.lead,
        "name": sanitise_line(certificate.name),
        "detail": sanitise_line(certificate.detail, 400),
        "achievement": certificate.achievement,
        "prizes": certificate.prizes,
        "champion": certificate.champion,
        "issuer": say.show(event.host or event.organisers) or say("certificate.judges"),
        "contest": context.official_title,
        "dates": context.dates,
        "signatories": [{"role": signer.role, "name": signer.name} for signer in signers],
    }


def _personal_certificate(
    grant: GrantedAward, result: Result, person: Operator, number: int, context: DocumentContext
) -> Certificate:
    """Return the certificate for one operator. `number` is their position in a crew, or 0 for a single operator."""
    say, call, kind = context.say, result.entry.call, grant.award.kind
    name = person.name or person.call or call
    detail = say("certificate.in_team", call=call) if number else call
    if number and person.name and person.call not in ("", call):
        detail = f"{person.call}, {detail}"
    parts = [call, kind, _standing_file_part(grant.placing.table, context) if grant.placing else "", str(number or "")]
    place, achievement = _achievement(grant, context)
    lead = say("certificate.receives" if kind == "certificate" else "certificate.awarded")
    prizes, champion = _prize_lines(grant, [other for other in result.awards if person in other.people], context)
    return Certificate(
        _pdf_file_name(parts), kind, place, lead, name, "" if detail == name else detail, achievement, prizes, champion
    )


def _team_certificate(grant: GrantedAward, placing: Placing, context: DocumentContext) -> Certificate:
    """Return the certificate for a team, which lists its members."""
    team, members = context.team_name(placing.row), []
    for entry in (member.entry for member in placing.row.members):
        names = ", ".join(person.name or person.call for person in entry.operators[:3])
        members.append(f"{entry.call} ({names})" if names else entry.call)
    place, achievement = _achievement(grant, context)
    return Certificate(
        _pdf_file_name(
            [unique_name_part(placing.row.name), grant.award.kind, _standing_file_part(placing.table, context)]
        ),
        grant.award.kind,
        place,
        context.say("certificate.team_awarded"),
        genitive(team) if context.say.code == "ru" else team,
        "; ".join(members),
        achievement,
        *_prize_lines(grant, placing.row.members[0].awards, context),
    )


def _prize_lines(grant: GrantedAward, grants: Iterable[GrantedAward], context: DocumentContext) -> tuple[str, str]:
    """Return a line that names the prizes, and a line with the champion's title. Either may be empty.

    Only those of `grants` count that were won in the same standing as `grant`.
    """
    table = grant.placing.table if grant.placing else None
    prizes = [
        other
        for other in grants
        if other.award.kind == "prize" and other.title and other.placing and other.placing.table is table
    ]
    titles = "; ".join(context.say.show(prize.title) for prize in prizes)
    champion = "; ".join(context.say.show(prize.champion_title) for prize in prizes if prize.champion_title)
    return context.say("certificate.prizes", titles=titles) if titles else "", champion[:1].upper() + champion[1:]


def _achievement(grant: GrantedAward, context: DocumentContext) -> tuple[int, str]:
    """Return the place that the award is for (0 if none), and the text that says what was achieved."""
    placing = grant.placing
    if placing is None:
        return 0, context.say("certificate.for_taking_part")
    if not grant.award.places:
        key = "for_taking_place"
    elif placing.table.standing.teams:
        key = "for_team_place"
    else:
        key = "for_place"
    standing = context.standing_full_name(placing.table.standing)
    text = context.say(
        f"certificate.{key}", place=placing.row.place, standing=standing, score=Figure(placing.row.score)
    )
    return placing.row.place if grant.award.places else 0, text


def _standing_file_part(table: Table, context: DocumentContext) -> str:
    """Return a standing's name for use in a file name, with a number added if an earlier standing's would collide."""
    files = {one.id: _pdf_file_name([context.standing_name(one)]).casefold() for one in context.rules.standings}
    same_file_ids = [key for key, file in files.items() if file == files.get(table.source)]
    name = context.standing_name(table.standing)
    return f"{name}.{same_file_ids.index(table.source) + 1}" if table.source in same_file_ids[1:] else name


def _pdf_file_name(parts: list[str]) -> str:
    """Join the non-empty parts into a safe PDF file name, shortening any that is too long."""
    return safe_name("-".join(part[-_MAX_FILE_NAME_PART_CHARS:] for part in parts if part).replace(", ", "-")) + ".pdf"
