"""The prompts of EDIT, CRREL's program that changes the data.

The edits do what the report's prose promises; docs/reference/programs.md lists where its code differed.
"""

from collections.abc import Callable

from mrca.cards.reading import RefusedError, whole
from mrca.foundation.decimals import spelled
from mrca.programs.crrel.data import Observation, Subfile, read_observation
from mrca.programs.crrel.prompts import Session

# What the console shows for ?.
_HELP = """\
Choose a function by its number; 7 goes back to the keys. A set is all variables of one observation.
Subfile addressing counts observations within one subfile, and absolute addressing through all of them.
Mind the prompt: 0 and 1 change places when deleting. A merged file needs the same number of variables.
Edits are in memory only, until K4 stores them."""
_MENU = """\
1) CHANGE AN OBSERVATION.
2) CHANGE A SET OF OBSERVATIONS.
3) ADD A SUBFILE.
4) ADD AN OBSERVATION.
5) DELETE AN OBSERVATION.
6) MERGE A DATA FILE.
7) QUIT THE EDITOR."""
_ADDRESSING = "DO YOU WANT SUBFILE ADDRESSING (0) OR ABSOLUTE ADDRESSING (1)?"


class Editor:
    def __init__(self, session: Session) -> None:
        self.session, self.replies = session, session.replies

    def run(self) -> None:
        functions = (self.change, self.change_set, self.add_subfiles, self.add, self.delete, self.merge)
        self.replies.instructions = _HELP
        while True:
            self.replies.show(_MENU)
            choice = self.replies.ask("SELECT AN EDITOR FUNCTION:", self.choice)
            if choice == 7:
                return
            self.session.unsaved = self.session.edited = True
            functions[choice - 1]()

    def choice(self, reply: str) -> int:
        choice = whole(reply, 1, 7)
        self.session.check_room(observations=choice == 4, subfiles=choice in (3, 6))
        if choice in (1, 2, 5) and not len(self.session.data):
            raise RefusedError("there are no observations")
        return choice

    def repeat(
        self, action: Callable[[], None], again: str, objection: Callable[[], object] = lambda: None
    ) -> None:
        action()
        while self.session.yes(again, objection):
            action()

    def room(self) -> None:
        self.session.check_room(observations=1)

    def subfile(self, prompt: str, may_be_empty: bool = False) -> Subfile:
        def understand(reply: str) -> Subfile:
            subfile = self.session.data.subfiles[whole(reply, 1, len(self.session.data.subfiles)) - 1]
            if not may_be_empty:
                _check_not_empty(len(subfile.observations))
            return subfile

        return self.replies.ask(prompt, understand)

    def within(self, subfile: Subfile, prompt: str) -> tuple[Subfile, int]:
        return subfile, self.replies.whole(prompt, 1, len(subfile.observations)) - 1

    def absolute(self, prompt: str, beyond: int = 0) -> tuple[Subfile, int]:
        data = self.session.data
        number = self.replies.whole(prompt, 1, len(data) + beyond)
        last = data.subfiles[-1]
        return data.locate(number) if number <= len(data) else (last, len(last.observations))

    def typed(self, lead: str, tail: str = "IS") -> Observation:
        variables = range(1, self.session.data.variables + 1)
        keyed = [
            (self.replies.number(f"{lead} VARIABLE # {k} {tail}"), self.replies.place) for k in variables
        ]
        values, sources = zip(*keyed, strict=True)
        return Observation(values, self.replies.place.named("observation"), sources)

    def change(self) -> None:
        def value(address: tuple[Subfile, int], prompt: str) -> None:
            observations, index = address[0].observations, address[1]
            old, variable = observations[index], self.session.variable(prompt) - 1
            new = self.replies.number(f"OLD VALUE = {spelled(old.values[variable])} NEW VALUE?")
            observations[index] = old.changed(variable, new, self.replies.place)

        def in_subfile() -> None:
            subfile = self.subfile("WHICH SUBFILE #?")
            prompt = f"WHICH OBSERVATION IN SUBFILE {subfile.name}"
            self.repeat(lambda: value(self.within(subfile, prompt), "WHICH VARIABLE #"), "ANOTHER VALUE?")

        def anywhere() -> None:
            value(self.absolute("WHICH ABSOLUTE OBSERVATION NUMBER?"), "WHICH VARIABLE NUMBER?")

        if self.replies.whole(_ADDRESSING, 0, 1):
            self.repeat(anywhere, "CHANGE ANOTHER OBSERVATION?")
        else:
            self.repeat(in_subfile, "ANOTHER SUBFILE?")

    def change_set(self) -> None:
        subfile = self.subfile("WHICH SUBFILE #?")

        def replace() -> None:
            _, index = self.within(subfile, f"WHICH SET OF OBSERVATIONS IN SUBFILE {subfile.name}")
            old = ", ".join(map(spelled, subfile.observations[index].values))
            self.replies.show(f"OLD VALUES FOR OBSERVATION {index + 1}: {old}")
            subfile.observations[index] = self.replies.ask(
                f"ENTER NEW VALUES FOR OBSERVATION {index + 1}",
                lambda reply: read_observation(reply, self.replies.place, self.session.data.variables),
            )

        self.repeat(replace, "ANOTHER SET OF OBSERVATIONS?")

    def add_subfiles(self) -> None:
        def size(reply: str) -> int:
            count = whole(reply, 0, self.session.most_observations)
            self.session.check_room(observations=count)
            return count

        while True:
            count = self.replies.ask("NUMBER OF OBSERVATIONS IN SUBFILE?", size)
            subfile = self.session.new_subfile("SUBFILE NAME? (5 CHARACTERS OR LESS)")
            for k in range(count):
                subfile.observations.append(self.typed(f"OBSERVATION # {k + 1}"))
            if not self.session.another_subfile():
                return

    def idle_question(self, prompt: str) -> None:
        """The original asks this question, and goes on whatever the answer."""
        if not self.session.yes(prompt):
            self.session.report.warn(
                self.replies.place, "as in the original, the prompts go on despite this N"
            )

    def add(self) -> None:
        def anywhere() -> None:
            subfile, index = self.absolute("WHICH ABSOLUTE OBSERVATION NUMBER?", beyond=1)
            subfile.observations.insert(index, self.typed("INPUT", "FOR THE OBSERVATION"))

        def in_subfile() -> None:
            name, observations, _ = self.subfile(
                "WHAT SUBFILE # DO YOU WANT TO ADD AN OBSERVATION TO?", may_be_empty=True
            )

            def insert() -> None:
                number = self.replies.whole(
                    "WHAT OBSERVATION NUMBER DO YOU WANT TO ADD?", 1, len(observations) + 1
                )
                observations.insert(number - 1, self.typed(f"SUBFILE {name} OBSERVATION {number}"))

            self.repeat(insert, "ANOTHER ADDITION TO THIS SUBFILE?", self.room)

        self.idle_question("DO YOU WANT TO ADD AN OBSERVATION?")
        if self.replies.whole(_ADDRESSING, 0, 1):
            self.repeat(anywhere, "ANOTHER OBSERVATION?", self.room)
        else:
            self.repeat(in_subfile, "ANOTHER ADDITION TO ANOTHER SUBFILE?", self.room)

    def delete(self) -> None:
        def confirm(subfile: Subfile, index: int) -> None:
            for k, value in enumerate(subfile.observations[index].values, 1):
                self.replies.show(f"VARIABLE # {k} = {spelled(value)}")
            if self.session.yes("DELETE?"):
                del subfile.observations[index]

        def in_subfile() -> None:
            subfile = self.subfile("SUBFILE NUMBER OF DELETED OBSERVATION?")
            self.repeat(
                lambda: confirm(*self.within(subfile, "OBSERVATION NUMBER IN SUBFILE?")),
                "ANOTHER DELETION FROM THIS SUBFILE?",
                lambda: _check_not_empty(len(subfile.observations)),
            )

        def any_left() -> None:
            _check_not_empty(len(self.session.data))

        self.idle_question("DO YOU WANT TO DELETE AN OBSERVATION?")
        if self.replies.whole("DO YOU WANT ABSOLUTE ADDRESSING (0) OR SUBFILE ADDRESSING (1) ?", 0, 1):
            self.repeat(in_subfile, "ANOTHER DELETION FROM ANOTHER SUBFILE?", any_left)
        else:
            again = "DELETE ANOTHER OBSERVATION?"
            self.repeat(lambda: confirm(*self.absolute("ABSOLUTE OBSERVATION NUMBER?")), again, any_left)

    def merge(self) -> None:
        def understand(reply: str) -> None:
            if reply:
                self.session.merge(reply)

        self.replies.show("An empty reply merges nothing.")
        self.replies.ask("FILE NAME?", understand)


def _check_not_empty(observations: int) -> None:
    if not observations:
        raise RefusedError("there are no observations left there")
