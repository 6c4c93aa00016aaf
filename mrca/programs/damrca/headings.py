"""The headings of DA-MRCA's pages: the title, and a run's selection of variables."""

import re

from mrca.foundation.diagnostics import printable
from mrca.printer.blocks import Block, Section
from mrca.printer.meanings import Item, Meaning, echo, result
from mrca.programs.damrca import formats
from mrca.programs.damrca.job import Job
from mrca.programs.damrca.results import Run


class Headings:
    def __init__(self, job: Job, number: int) -> None:
        self._job = job
        self.problem = Section(f"problem {number}")
        self.page = formats.PAGE(echo("title", job.title, job.sources["PGLB"]))

    def section(self, run: Run) -> Section:
        if run.selection == "main":
            return Section(f"{self.problem.run}, main run")
        name = "hand" if run.selection == "hand" else run.selection.upper()
        return Section(f"{self.problem.run}, {name} run {run.number}")

    def digits(self, run: Run, closing: bool = False) -> Item:
        """Return a run's selection of variables. The closing tables have 1 for any digit that deletes."""
        source = self._job.reruns[run.number - 1].source if run.selection == "hand" else None
        if closing and (plain := re.sub("[2-9]", "1", run.digits)) != run.digits:
            return printable(plain), Meaning("selection", "result", source)
        return echo("selection", printable(run.digits), source)

    def selection(self, run: Run, closing: bool = False) -> Block:
        return formats.SELECTION(
            result("kind of run", f"({run.selection.upper()})"), self.digits(run, closing)
        )

    def new_page(self, run: Run) -> list[Block]:
        return [self.page] if run.selection == "main" else [self.page, self.selection(run)]
