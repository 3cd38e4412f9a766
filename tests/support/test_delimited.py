import csv
import io

import pytest

from ehlcore._support.delimited import INSTRUMENTS, SPREADSHEETS, Dialect, sniff

ROWS = [["load", "a, b; c", "x"], ["1,5", 'say "2"', "3|4"], ["", "5", "6"]]


def even_width(rows):
    widths = {len(cells) for _, cells in rows}
    return len(widths) == 1, max(widths)


@pytest.mark.parametrize("dialects", [SPREADSHEETS, INSTRUMENTS], ids=["tables", "heights"])
@pytest.mark.parametrize("delimiter", ";\t|,")
def test_what_the_csv_module_writes_is_found_and_read(delimiter, dialects):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(ROWS)
    lines = text.getvalue().splitlines()
    dialect = sniff(lines, dialects, even_width)
    assert dialect.delimiter == delimiter
    assert list(dialect.rows(lines)) == list(enumerate(ROWS, 1))


def test_only_a_spreadsheets_cell_goes_on_in_the_next_line():
    lines = ['a,"b\n', 'c",,\n', "d,e"]
    assert list(Dialect(",", wraps=True).rows(lines)) == [(2, ["a", "b\nc"]), (3, ["d", "e"])]
    assert [line for line, _ in Dialect(",", wraps=False).rows(lines)] == [1, 2, 3]
