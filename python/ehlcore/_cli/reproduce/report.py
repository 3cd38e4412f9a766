"""Writes the study's tables and figures."""

import csv
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

Row = Mapping[str, object]
OURS = {"marker": "o", "markersize": 4}
THEIRS = {"marker": "x", "markersize": 4, "linestyle": "--", "linewidth": 1}


class Report:
    def __init__(self, folder: Path, announce: Callable[[Path], None]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        self._announce = announce

    def table(self, name: str, rows: Sequence[Row]) -> None:
        path = self._folder / f"{name}.csv"
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            for row in rows:
                writer.writerow(
                    {key: f"{v:.7g}" if isinstance(v, float) else v for key, v in row.items()}
                )
        self._announce(path)

    @contextmanager
    def figure(
        self, name: str, title: str, rows: int, columns: int, **shared: Any
    ) -> Iterator[Any]:
        """Yields the axes, [row, column], and saves the figure afterwards."""
        figure = Figure(figsize=(4.2 * columns, 3.4 * rows + 0.4), layout="constrained")
        figure.suptitle(title)
        yield figure.subplots(rows, columns, squeeze=False, **shared)
        path = self._folder / f"{name}.png"
        figure.savefig(path, dpi=90)
        self._announce(path)
