"""Runs the examples of the README and the manual."""

import re
import shlex
from pathlib import Path

import pytest

from ehlcore._cli import main
from places import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
COMMAND = re.compile(r"(?:^|&& )ehlcore (.*?)(?: > (\S+))?$", re.M)


def blocks(language):
    return [
        pytest.param(page, code, id=page.name)
        for page in PAGES
        for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)
    ]


@pytest.fixture
def reader(request, tmp_path, monkeypatch):
    """A folder with the files that a page shows: each TOML or CSV block starts with its name."""
    monkeypatch.chdir(tmp_path)
    text = request.node.callspec.params["page"].read_text()
    for content, name in re.findall(r"^```(?:toml|csv)\n(# (\S+)\n.*?)^```", text, re.M | re.S):
        (tmp_path / name).write_text(content)


@pytest.mark.usefixtures("reader")
@pytest.mark.parametrize(("page", "code"), blocks("python"))
def test_python_examples_print_what_they_say(page, code, capsys):
    exec(code, {})
    printed = capsys.readouterr().out.splitlines()
    expected = re.findall(r"^print\(.*\)  # (.*)$", code, re.M)
    assert expected
    assert printed[-len(expected) :] == expected


@pytest.mark.usefixtures("reader")
@pytest.mark.parametrize(
    ("page", "script"), [b for b in blocks("sh") if COMMAND.search(b.values[1])]
)
def test_commands(page, script, capsys):
    for command, output in COMMAND.findall(script):
        assert main(shlex.split(command, comments=True)) == 0
        printed = capsys.readouterr()
        assert printed.out
        assert not printed.err
        if output:
            Path(output).write_text(printed.out)


@pytest.mark.usefixtures("reader")
@pytest.mark.parametrize(("page", "session"), blocks("console"))
def test_sessions_print_what_they_show(page, session, capsys):
    command, *shown = session.splitlines()
    assert main(shlex.split(command.removeprefix("$ ehlcore "))) == 0
    assert capsys.readouterr().out.splitlines() == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https:)([^)#]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
