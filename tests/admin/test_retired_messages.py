"""`doctor` lists every override of a retired message, with the key to use instead."""

from robot.admin.retired_messages import RETIRED_MESSAGES
from robot.language import Language


def test_no_retired_key_is_in_the_catalogue():
    assert list(filter(Language("en").has_message, RETIRED_MESSAGES)) == []


def test_every_replacement_is_in_the_catalogue():
    say = Language("en")
    assert [key for key in RETIRED_MESSAGES.values() if key and not say.has_message(key)] == []


def test_doctor_lists_each_retired_key_with_its_replacement(world):
    (folder := world.folder / "templates/messages").mkdir(parents=True)
    for key in RETIRED_MESSAGES:
        section, _, name = key.partition(".")
        with (folder / f"{section}.toml").open("a", encoding="utf-8") as file:
            file.write(f'{name}.ru = "Свой текст"\n')
    done = world.command("doctor")
    assert done.status == 1
    for key, replacement in RETIRED_MESSAGES.items():
        assert any(f" {key} " in line and replacement in line for line in done.out.splitlines())
