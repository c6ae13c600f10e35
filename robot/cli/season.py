"""The `season` command, which adds up the results of several contests."""

from argparse import Namespace
from collections.abc import Sequence

from robot.cli.terminal import print_text
from robot.language import Language, Phrase, UsageError
from robot.season.changes import call_changes, category_changes
from robot.season.documents import SeasonDocuments
from robot.season.rounds import Round, name_key, read_rounds
from robot.season.standings import SeasonRules, season_standings, unusable_standings


def season(args: Namespace, say: Language) -> int:
    """Write the season's documents, and print what the judges should check."""
    if args.share is not None and args.places:
        raise UsageError(Phrase("season.two_methods"))
    rounds = read_rounds(args.rounds)
    rules = SeasonRules(
        best=args.best,
        leader_points=args.share,
        place_points=args.places or (),
        renamed=_renamings(args.same or [], rounds),
    )
    standings = season_standings(rounds, rules)
    notes = list(category_changes(rounds, rules))
    notes += [Phrase("season.unusable", standing=name) for name in unusable_standings(rounds, rules)]
    changes = list(call_changes(rounds, rules))
    # The documents are public, so they give only the evidence. The advice on options is for the terminal.
    call_notes = [Phrase("season.call_changed", old=each.old, new=each.new, reason=each.reason) for each in changes]
    language = Language(args.language or "ru")
    documents = SeasonDocuments(rounds, rules, standings, notes + call_notes, language)
    documents.write(args.out, args.title or language("season.title"))
    for note in notes:
        print_text(say.show(note))
    for note, change in zip(call_notes, changes, strict=True):
        print_text(f"{say.show(note)} {say('season.how_to_join', old=change.old, new=change.new)}")
    print_text(say("season.written", rounds=len(rounds), standings=len(standings), folder=args.out))
    return 0


def _renamings(options: Sequence[str], rounds: Sequence[Round]) -> dict[str, str]:
    """Parse the `--same OLD=NEW` options. Raise UsageError if one is malformed, or if no round has one of its names."""
    names = [row.name for round_ in rounds for standing in round_.standings for row in standing.rows]
    names += [entry.call for round_ in rounds for entry in round_.entries]
    known = {name_key(name): name for name in names}
    renamed = {}
    for option in options:
        old, _, new = (part.strip() for part in option.partition("="))
        if not old or not new:
            raise UsageError(Phrase("season.bad_same", value=option))
        for name in (old, new):
            if name_key(name) not in known:
                raise UsageError(Phrase("season.unknown_name", name=name))
        renamed[name_key(old)] = known[name_key(new)]
    return renamed
