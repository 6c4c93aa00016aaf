"""The start of CRREL's dialogue, and the prompts that list the data.

The original's first program, AUTOST, takes the data. Then each of the keys K1 to K6 starts another program.
"""

import re
from collections.abc import Iterator
from functools import partial

from mrca.cards.reading import Reading, RefusedError
from mrca.foundation.diagnostics import DeckError, Place
from mrca.programs.crrel.data import Data, Observation, read_observation
from mrca.programs.crrel.editor import Editor
from mrca.programs.crrel.fitting import Fitting
from mrca.programs.crrel.job import DataList, Job, KeyReminder
from mrca.programs.crrel.prompts import Session, letter, unquoted

# What the console shows for ?, in each part of the dialogue.
_DATA_HELP = """\
The data are keyed now, or loaded from a file that was stored earlier. Answer questions with Y or N.
Observations are grouped in named subfiles, so that a regression or a plot can take only some of them.
Key an observation on one line, with commas between its variables. + repeats the value above it.
K0 ends the subfile. Mistakes can be mended afterwards with K3.
The file name SNOW means SNOW.crrel in the data folder. A file is never overwritten."""
_KEYS_HELP = """\
K1 fits an equation to the data. K2 plots the last equation with them.
K3 changes, adds, deletes or merges observations. K4 stores the data under a new file name.
K5 lists them, on paper (H) or on the screen (C). K6 ends the session, and drops what is not stored."""

_UNSAVED_EDITS = "The edits have not been stored, and K6 drops them."


def read(reading: Reading) -> Iterator[Job]:
    session = Session(reading)
    try:
        yield from _start(session)
    except DeckError as error:
        reading.report.add(error.diagnostic)
    except BaseException:
        if reading.replies.interactive and session.unsaved and len(session.data):
            _rescue(session)
        raise
    else:
        if not reading.cards.exhausted:
            reading.report.warn_of_loss(
                reading.deck.place(reading.cards.position), "replies after K6 are not read"
            )


def _rescue(session: Session) -> None:
    try:
        name = session.folder.unused_name("UNSAVED")
        session.folder.store(name, session.data)
        session.replies.show(
            f"The unsaved data are kept in {session.folder.path_of(name)}, as FILE NAME {name}."
        )
    except RefusedError as refusal:
        session.report.error(Place("mrca"), f"the unsaved data could not be kept: {refusal}")


def _start(session: Session) -> Iterator[Job]:
    replies, fitting = session.replies, Fitting(session)
    replies.instructions = _DATA_HELP
    if not session.yes("SUPPRESS KEY PROMPTS?"):
        yield KeyReminder(replies.place)
    if session.yes("ARE YOU USING STORED DATA?"):
        replies.ask("FILE NAME?", session.merge)
    else:
        _enter(session)
        if session.yes("STORE DATA?"):
            _store(session)
    while not replies.exhausted:
        replies.instructions = _KEYS_HELP
        replies.show("K1 regression, K2 plot, K3 edit, K4 store, K5 list, K6 quit")
        key = replies.ask("SELECT K1-K6", partial(_key, fitting))
        if key == 6:
            return
        if key in (1, 2):
            yield from fitting.jobs(plots_first=key == 2)
        elif key == 3:
            Editor(session).run()
        elif key == 4:
            _store(session)
        else:
            yield _list(session)


def _key(fitting: Fitting, reply: str) -> int:
    if not re.fullmatch("[Kk][1-6]", reply):
        raise RefusedError(f'"{reply}" is not one of the keys K1 to K6')
    if reply[1] == "2":
        fitting.check_plottable()
    session = fitting.session
    if reply[1] == "6" and session.edited and not session.replies.confirm(_UNSAVED_EDITS):
        raise RefusedError("K4 stores the data")
    return int(reply[1])


def _enter(session: Session) -> None:
    session.data = Data(session.count("NUMBER OF VARIABLES? (<= 20)"))
    session.unsaved = True
    subfiles = session.data.subfiles
    while not subfiles or session.another_subfile():
        prompt = f"NAME OF SUBFILE # {len(subfiles) + 1} = ? (<= 5 CHARACTERS)"
        observations = session.new_subfile(prompt).observations
        session.replies.show("Separate the values by commas. K0 ends the subfile.")
        while observation := session.replies.ask(
            f"INPUT ALL VARIABLES FOR OBSERVATION # {len(observations) + 1} (+) = REPEAT",
            partial(_observation, session, observations),
        ):
            observations.append(observation)


def _observation(session: Session, earlier: list[Observation], reply: str) -> Observation | None:
    if reply.upper() == "K0":
        return None
    if not earlier and "+" in map(str.strip, reply.split(",")):
        raise RefusedError("+ repeats a value, but this is the first observation of the subfile")
    session.check_room(observations=1)
    above = earlier[-1] if earlier else None
    return read_observation(reply, session.replies.place, session.data.variables, above)


def _store(session: Session) -> None:
    if not session.replies.ask(
        "FILE NAME?", lambda reply: session.folder.store(unquoted(reply), session.data)
    ):
        session.report.warn(
            session.replies.place, "the file already exists with these very data, and is left alone"
        )
    session.unsaved = session.edited = False


def _list(session: Session) -> DataList:
    everything = session.yes("DO YOU WANT ALL SUBFILES LISTED?")
    device = session.replies.ask(
        "DO YOU WANT A HARD COPY (H) OR A CRT DISPLAY (C)?", partial(letter, choices="HC")
    )
    numbers = session.subfiles(everything, "HOW MANY SUBFILES DO YOU WANT LISTED?", "INPUT SUBFILE # {}")
    chosen = (session.data.subfiles[k - 1] for k in numbers)
    return DataList(
        session.replies.place,
        session.data.variables,
        tuple(subfile._replace(observations=list(subfile.observations)) for subfile in chosen),
        device == "H",
    )
