"""The rules of the layout that import-linter and ruff cannot check."""

import ast

import pytest

import ehlcore
from places import ROOT

PACKAGE = ROOT / "python" / "ehlcore"
MODULES = sorted(PACKAGE.rglob("*.py"))
FOLDERS = sorted({module.parent.relative_to(PACKAGE) for module in MODULES})


@pytest.mark.parametrize("folder", FOLDERS, ids=str)
def test_a_folder_is_small_and_has_its_tests(folder):
    assert len(list((PACKAGE / folder).glob("*.py"))) <= 15
    assert any((ROOT / "tests" / str(folder).lstrip("_")).glob("test_*.py"))


def test_modules_take_nothing_private_from_each_other_and_only_the_core_from_the_top():
    for module in MODULES:
        depth = len(module.relative_to(PACKAGE).parts)
        for node in ast.walk(ast.parse(module.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                names = [alias.name for alias in node.names]
                if node.level == depth and node.module is None:
                    assert names == ["_core"], module
                else:
                    assert [name for name in names if name[0] == "_" != name[1]] == [], module


def test_a_private_attribute_is_read_only_by_its_own_modules_accessor():
    exempt = [module for module in MODULES for _ in range(module.read_text().count("SLF001"))]
    assert [module.stem for module in exempt] == ["contacts", "lubricant", "profile", "data"]


@pytest.mark.parametrize("name", sorted({*ehlcore.__all__} - {"__version__"}))
def test_what_is_public_goes_by_its_public_name(name):
    assert getattr(ehlcore, name).__module__ == "ehlcore"
