"""Caches that make the many starts of the robot in one test process cheap.

A real daemon parses its files and compiles its templates once. A test starts the robot anew for every cycle, and
the workers that it forks lose whatever they load. These caches change no result: a file that a test
writes or changes is read again. A robot that runs as a separate process uses none of them.
"""

import compileall
import pickle
import pkgutil
import re
import tomllib
from email.headerregistry import HeaderRegistry
from functools import lru_cache
from importlib import import_module
from pathlib import Path

import jinja2
import tomli

import robot
import robot.cli
from robot import language
from robot.documents.formats.templating import jinja_environment
from robot.language import Language
from robot.service.app import config, morphology

ROOT = Path(__file__).parents[2]
_LAZILY_IMPORTED = ("lxml.etree", "rapidfuzz.distance", "xlsxwriter")
_MAX_CACHED_HEADER_CHARS = 200


def install():
    """Install the caches and fill them, so that forked workers inherit them."""
    re._MAXCACHE = 10_000  # all the tests together use more patterns than `re` keeps
    _cache_toml(tomllib)
    _cache_toml(tomli)
    _cache_message_catalogues()
    _cache_rules()
    _cache_templates()
    _cache_email_headers()
    _cache_argument_parsers()
    _import_everything()
    morphology.tag_words("словарь")  # loads the Russian dictionary
    for path in ROOT.glob("templates/messages/*.toml"):
        language.read_catalogue(path)
    templates = jinja_environment(None)
    for name in templates.list_templates(extensions=["html", "txt"]):
        templates.get_template(name)


def write_bytecode():
    """Compile the robot once, or with PYTHONDONTWRITEBYTECODE every subprocess would compile it again."""
    for folder in ("robot", "tests/support"):
        compileall.compile_dir(ROOT / folder, quiet=2)


def _cache_toml(library):
    parse = library.loads

    @lru_cache(maxsize=512)
    def pickled(text, parse_float):
        return pickle.dumps(parse(text, parse_float=parse_float))

    def loads(text, /, *, parse_float=float):
        return pickle.loads(pickled(text, parse_float))  # a copy, which the caller may change

    library.loads = loads


def _cache_message_catalogues():
    read_catalogue = language.read_catalogue
    messages = lru_cache(maxsize=256)(lambda path, content: list(read_catalogue(path)))
    language.read_catalogue = lambda path: iter(messages(path, path.read_bytes()))


def _cache_rules():
    """Check each built-in rule file once, not each time that a config names it."""
    read_rules = config.read_rules
    read_once = lru_cache(read_rules)
    config.read_rules = lambda path: read_once(path) if path.is_relative_to(ROOT / "rules") else read_rules(path)


def _cache_templates():
    """Share compiled templates between Jinja environments. The robot gives all of them the same options."""
    compile_template, compiled = jinja2.Environment.compile, {}

    def cached_compile(self, source, *arguments, **options):
        key = (source, arguments, tuple(options.items()))
        if key not in compiled:
            compiled[key] = compile_template(self, source, *arguments, **options)
        return compiled[key]

    jinja2.Environment.compile = cached_compile


def _cache_email_headers():
    """Parse each short header once. The standard library parses a header again whenever it is read."""
    parse = HeaderRegistry.__call__
    cached_parse = lru_cache(maxsize=4096)(parse)

    def parse_header(self, name, value):
        if type(value) is str and len(value) <= _MAX_CACHED_HEADER_CHARS:
            return cached_parse(self, name, value)
        return parse(self, name, value)

    HeaderRegistry.__call__ = parse_header
    HeaderRegistry.__getitem__ = lru_cache(maxsize=256)(HeaderRegistry.__getitem__)  # it makes a class at each call


def _cache_argument_parsers():
    build_parser = robot.cli.build_parser
    parser_for = lru_cache(lambda code: build_parser(Language(code)))
    robot.cli.build_parser = lambda say: parser_for(say.code)


def _import_everything():
    """Import the modules that a worker would otherwise import after each fork."""
    for module in pkgutil.walk_packages(robot.__path__, "robot."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    for name in _LAZILY_IMPORTED:
        import_module(name)
