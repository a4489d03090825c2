"""The manual's examples run, and print what it says.

A fence marked `console` holds commands after "$ " and lines of their output. One marked `python`
is run, and one with a file's name after its language is written to that file.
"""

import re
from pathlib import Path

import pytest

from mechanisms.rules import catalogue
from simulation.cli.parser import make_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCE = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    fences = FENCE.findall(page.read_text(encoding="utf-8"))
    return [fence for fence in fences if fence[1] or fence[0] in ("console", "python")]


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda page: page.name)
def test_examples(page, cli, write):
    names = {}
    for language, file, text in examples(page):
        if file:
            write(file, text)
        elif language == "python":
            exec(text, names)
        for example in text.replace("\\\n", "").split("$ ")[1:] if language == "console" else ():
            command, *expected = example.splitlines()
            said = cli(command)
            assert said.status == 0, (command, said.err)
            printed = squeezed(said.out + said.err)
            assert [line for line in expected if squeezed(line) not in printed] == [], printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_flag_and_rule_is_documented():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    commands = make_parser()._subparsers._group_actions[0].choices.values()
    flags = {flag for command in commands for flag in command._option_string_actions}
    rules = {name for name in catalogue() if not name.startswith("opt-")}
    assert [word for word in (flags - {"-h"}) | rules if word not in manual] == []
