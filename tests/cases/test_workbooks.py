"""Tables as spreadsheets save them: workbooks, and text in Windows' code pages."""

import openpyxl
import pytest

from ehlcore._cases.sweep.points import read_points
from ehlcore._cases.time import read_time_table
from places import DATA

ROWS = [
    ["label", "load (kN)", "slide roll", "temperature (°C)"],
    ["Öl, kalt", 1.125, 0.05, "80 °C"],
    [7, "2,5", 0, 40],
]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return book


def test_the_one_sheet_with_a_table_is_read(tmp_path):
    path = tmp_path / "duty.xlsx"
    rows = [["Duty cycle"], [], *([None, *row] for row in ROWS)]
    book = workbook(path, Notes=[["Made on Monday"]], Duty=rows, Old=ROWS)
    with pytest.raises(ValueError, match="the sheets 'Duty' and 'Old' could each be meant"):
        read_points(path)
    book["Old"].sheet_state, book["Duty"]["D4"].number_format = "hidden", "0%"
    book.save(path)
    first, second = read_points(path)
    assert first.values == {"load": 1125, "slide_roll": 0.05, "lubricant.temperature": 353.15}
    assert (first.labels["label"], second.labels["label"], second.values["load"]) == (
        "Öl, kalt",
        "7",
        2500,
    )


def test_a_time_table_and_a_formula_without_a_value(tmp_path):
    workbook(tmp_path / "cycle.xlsx", Cycle=[["time (ms)", "load (N)"], [0, 10], [1.5, 20]])
    columns = read_time_table({"time.table": "cycle.xlsx"}, tmp_path)
    assert (list(columns["time"]), list(columns["load"])) == ([0, 1.5e-3], [10, 20])
    workbook(tmp_path / "cycle.xlsx", Cycle=[["time (ms)", "load (N)"], [0, 10], [1.5, "=2*B2"]])
    with pytest.raises(ValueError, match="line 3: load must be a number"):
        read_time_table({"time.table": "cycle.xlsx"}, tmp_path)


def test_a_german_spreadsheets_text():
    cold, cruise = read_points(DATA / "excel-ansi-duty.csv")
    assert (cold.labels, cold.values) == (
        {"label": "Öl kalt"},
        {"load_per_length": 1e5, "mean_speed": 0.5},
    )
    assert cruise.values == {"load_per_length": 250_500, "mean_speed": 4}


@pytest.mark.parametrize(
    ("label", "page"),
    [
        ("Größe für été, 5 µm³", "cp1252"),
        ("Холодное масло", "cp1251"),
        ("Łożysko", "cp1250"),
        ("低温の油", "cp932"),
        ("冷油启动", "cp936"),
    ],
)
def test_code_pages(label, page, tmp_path, recwarn):
    (path := tmp_path / "duty.csv").write_bytes(f"label;load (N)\n{label};5\n".encode(page))
    (point,) = read_points(path)
    assert (point.labels["label"], point.values["load"]) == (label, 5)
    assert [page[2:] in str(w.message) for w in recwarn] == [True] * (page != "cp1252")


def test_any_bytes_give_a_table_or_a_value_error(tmp_path, rng, recwarn):
    workbook(path := tmp_path / "duty.xlsx", Duty=ROWS)
    read = 0
    for seed in [path.read_bytes()] * 150 + [(DATA / "excel-ansi-duty.csv").read_bytes()] * 600:
        content = bytearray(seed)
        for at in rng.integers(0, len(content), rng.integers(1, 4)):
            content[at : at + 1] = rng.choice(
                [b";", b'"', b"\n", b"(", b"^", b"/", b"9e999", rng.bytes(2)]
            )
        path.write_bytes(content)
        try:
            read += len(read_points(path)) > 0
        except ValueError:
            continue
    assert 0 < read < 750
