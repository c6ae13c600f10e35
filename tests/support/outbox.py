"""Puts emails directly into the robot's outbox."""

from robot.documents.blocks import Page, Paragraph
from robot.office.config import Config
from robot.office.office import Office
from robot.post.queueing import post
from robot.store.outbox import Priority
from tests.support.world import JUDGE


def queue_notice(world, files=(), blocks=None, to=JUDGE, priority=Priority.NOTICE):
    """Queue an email of the kind "notice", by default to the judge."""
    with Office(Config(world.config), lambda: world.now) as office:
        page = Page("Заголовок", blocks or [Paragraph("Текст")])
        post(office, office.contests[0], to, page, kind="notice", subject="Тема", priority=priority, files=files)
