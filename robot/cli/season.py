"""The `season` command, which adds up the results of several contests."""

from argparse import Namespace
from collections.abc import Mapping, Sequence

from robot.cli.terminal import print_text
from robot.language import Language, Phrase, UsageError
from robot.season.changes import call_changes, category_changes
from robot.season.checks import round_warnings, similar_team_names
from robot.season.documents import SeasonDocuments
from robot.season.rounds import Round, name_key, read_rounds
from robot.season.standings import SeasonRules, season_standings, unusable_standings


def season(args: Namespace, say: Language) -> int:
    """Write the season's documents, and print what the judges should check."""
    if args.share is not None and args.places:
        raise UsageError(Phrase("season.two_methods"))
    rounds = read_rounds(args.rounds)
    names = _names_by_key(rounds)
    rules = SeasonRules(
        best=args.best,
        leader_points=args.share,
        place_points=args.places or (),
        renamed=_renamings(args.same or [], names),
    )
    standings = season_standings(rounds, rules)
    notes = list(category_changes(rounds, rules))
    notes += [Phrase("season.joined", old=names[key], new=rules.current_name(key)) for key in rules.renamed]
    notes += [Phrase("season.unusable", standing=name) for name in unusable_standings(rounds, rules)]
    changes = list(call_changes(rounds, rules))
    # The documents are public, so they give only the evidence. The advice on options is for the terminal.
    call_notes = [Phrase("season.call_changed", old=each.old, new=each.new, reason=each.reason) for each in changes]
    language = Language(args.language or "ru")
    documents = SeasonDocuments(rounds, rules, standings, notes + call_notes, language)
    documents.write(args.out, args.title or language("season.title"))
    for note in [*round_warnings(rounds), *similar_team_names(standings), *notes]:
        print_text(say.show(note))
    for note, change in zip(call_notes, changes, strict=True):
        print_text(f"{say.show(note)} {say('season.how_to_join', old=change.old, new=change.new)}")
    print_text(say("season.written", rounds=len(rounds), standings=len(standings), folder=args.out))
    return 0


def _renamings(options: Sequence[str], known: Mapping[str, str]) -> dict[str, str]:
    """Parse the `--same OLD=NEW` options into the new name for each old name's key.

    Raise UsageError if an option is malformed, names nobody, or contradicts an earlier one.
    """
    renamed: dict[str, str] = {}
    for option in options:
        old, _, new = (part.strip() for part in option.partition("="))
        if not old or not new:
            raise UsageError(Phrase("season.bad_same", value=option))
        for name in (old, new):
            if name_key(name) not in known:
                raise UsageError(Phrase("season.unknown_name", name=name))
        is_circular = name_key(SeasonRules(renamed=renamed).current_name(new)) == name_key(old)
        if name_key(old) in renamed or is_circular:
            raise UsageError(Phrase("season.contradictory_same", value=option))
        renamed[name_key(old)] = known[name_key(new)]
    return renamed


def _names_by_key(rounds: Sequence[Round]) -> dict[str, str]:
    """Return every call and team name in the rounds, by its `name_key`."""
    names = [row.name for round_ in rounds for standing in round_.standings for row in standing.rows]
    names += [entry.call for round_ in rounds for entry in round_.entries]
    return {name_key(name): name for name in names}
