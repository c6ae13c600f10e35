"""A broken message or email template of the organiser's costs no log and no receipt."""

import pytest

from robot.language import Language


@pytest.mark.parametrize(
    ("name", "content", "hint"),
    [
        ("messages/receipt.toml", 'status.accepted.ru = "Принят'.encode(), "Unterminated"),
        ("messages/receipt.toml", b'status.accepted.ru = "{nosuch}"', "status.accepted"),
        ("messages/receipt.toml", b"status.accepted.ru = 5", "status.accepted"),
        ("letter.txt", b"", "leaves out"),
        ("letter.html", "<p>Привет</p>".encode("cp1251"), "UTF-8"),
    ],
)
def test_the_built_in_text_is_sent_and_status_names_the_file(world, name, content, hint):
    path = world.folder / "templates" / name
    path.parent.mkdir(parents=True)
    path.write_bytes(content)
    world.submit()
    receipt = world.tick().one("receipt")
    assert receipt.status == "accepted"
    assert "R0CAA" in receipt.text
    (problem,) = world.status()["problems"]
    assert str(path) in problem
    assert hint in problem


@pytest.mark.parametrize("text", ["{address:d}", "{count:один}", "{address!z}", "{count:{nosuch}}"])
def test_a_message_with_an_impossible_format_gives_way_to_the_built_in_one(tmp_path, text):
    (tmp_path / "messages").mkdir()
    (tmp_path / "messages/news.toml").write_text(f'capped.ru = "{text}"', "utf-8")
    values = {"address": "a@example.org", "count": 25}
    assert Language("ru", tmp_path)("news.capped", **values) == Language("ru")("news.capped", **values)
