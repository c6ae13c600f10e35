"""Find the faults in an organiser's own messages, which the robot replaces with the built-in ones."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from robot.admin.retired_messages import RETIRED_MESSAGES
from robot.files.folders import shipped_folder
from robot.language import Language, Phrase, is_valid_override, read_catalogue


def message_problems(say: Language, with_unused: bool) -> Iterator[Phrase]:
    """Yield a problem for each broken file or message. With `with_unused`, also for each key that has no use."""
    for path in sorted(say.overrides.glob("messages/*.toml")) if say.overrides else []:
        shipped_file = shipped_folder("templates") / "messages" / path.name
        shipped = dict(read_catalogue(shipped_file)) if shipped_file.is_file() else {}
        try:
            messages = list(read_catalogue(path))
        except (OSError, ValueError) as error:
            yield Phrase("settings.template", file=path, reason=str(error))
            continue
        for key, texts in messages:
            if key in shipped:
                yield from _text_problems(path, key, texts, shipped[key])
            elif with_unused:
                yield _unused_key_problem(path, key)


def _text_problems(path: Path, key: str, texts: Mapping[str, str], shipped: Mapping[str, str]) -> Iterator[Phrase]:
    """Yield a problem for each language in which a message is malformed or has an unknown placeholder."""
    for code, text in texts.items():
        if not is_valid_override(text, shipped[code]):
            yield Phrase("settings.bad_message", file=path, key=key, text=shipped[code])


def _unused_key_problem(path: Path, key: str) -> Phrase:
    """Return the problem with a key that the robot does not know, with its replacement if it has one."""
    if replacement := RETIRED_MESSAGES.get(key):
        section, _, name = replacement.partition(".")
        return Phrase("cli.doctor.message_replaced", file=path, key=key, name=name, section=section, new=replacement)
    return Phrase("cli.doctor.message_unused", file=path, key=key)
