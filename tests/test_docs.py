"""Runs the examples of the README and the manual."""

import re
import shlex
from pathlib import Path

import pytest

from ehlcore._cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    return [
        pytest.param(code, id=page.name)
        for page in PAGES
        for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
    ]


@pytest.mark.parametrize("code", blocks("python"))
def test_python_examples_print_what_they_say(code, capsys):
    exec(code, {})
    printed = capsys.readouterr().out.splitlines()
    expected = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
    assert expected
    assert printed[-len(expected) :] == expected


@pytest.mark.parametrize(
    "command",
    [
        command
        for block in blocks("sh")
        for command in re.findall(r"(?:^|&& )ehlcore (.*)$", block.values[0], re.M)
    ],
)
def test_commands(command, capsys):
    assert main(shlex.split(command)) == 0
    printed = capsys.readouterr()
    assert printed.out
    assert not printed.err


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
