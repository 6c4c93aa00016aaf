"""The characters in a strip of print, by the PP-OCR recognition model that comes in rapidocr's wheel.

The model is run directly, since rapidocr's own loader downloads models that it misses. For each narrow
slice of a strip it gives the probability of every character, and of none. Only the characters of ASCII
are considered.
"""

import os
import threading
from functools import cache
from importlib.metadata import distribution
from itertools import groupby
from typing import Any, NamedTuple

import cv2
import numpy as np

from mrca.numerals.glyphs import PRINTED_FOR_UNICODE
from mrca.paper.limits import UnreadablePage
from mrca.paper.marks import WHITE, Grey, Numbers
from mrca.paper.words import MOST_READINGS, Candidate

MODEL = "rapidocr/models/PP-OCRv6_rec_small.onnx"
ALPHABET = "".join(map(chr, range(32, 127)))  # the blank comes first
HEIGHT, SLICE = 48, 8  # pixels, of the model's input
_NARROWEST = 32  # pixels; a narrower strip is stretched
_FATAL_ONLY = 4  # a level of ONNX Runtime's log
_LEAST_CHANCE = 1e-4  # a less likely alternative is not kept
_LOADING = threading.Lock()


class Recognised(NamedTuple):
    readings: list[Candidate]  # the likeliest first
    across: float  # pixels from the strip's left edge

    @property
    def text(self) -> str:
        return self.readings[0].text

    @property
    def confidence(self) -> float:
        return self.readings[0].certainty


@cache
def _model() -> tuple[Any, list[int], Numbers]:
    """The session, the outputs that are considered, and a matrix that adds them up by what they spell."""
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # or the runtime reports to its maker over the network
    try:
        import onnxruntime  # only now, since it reads that variable as it loads

        onnxruntime.disable_telemetry_events()
        onnxruntime.set_default_logger_severity(_FATAL_ONLY)
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1  # more threads cost more than they save on strips this small
        path = str(distribution("rapidocr").locate_file(MODEL))
        session = onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    except Exception:  # the runtime's errors have no common base
        raise UnreadablePage("the OCR model does not load; install the ocr extra again") from None
    listed = session.get_modelmeta().custom_metadata_map["character"].removesuffix("\n").split("\n")
    spelled = ["", *(PRINTED_FOR_UNICODE.get(character, character) for character in listed), " "]
    outputs = [output for output, character in enumerate(spelled) if character in [*ALPHABET, ""]]
    sums = np.array([spelled[output] for output in outputs])[:, None] == np.array([*ALPHABET, ""])
    return session, outputs, sums.astype(np.float32)


def slice_chances(strip: Grey) -> Numbers:
    """For each slice of a strip `HEIGHT` pixels tall, the chance of each of `ALPHABET`, and last of none."""
    return run_model(strip.astype(np.float32) * (2 / WHITE) - 1)


def run_model(levels: Numbers) -> Numbers:
    """`slice_chances`, for a strip whose black is -1 and whose white is 1. Most tests replay its answers."""
    with _LOADING:
        session, outputs, sums = _model()
    return np.asarray(session.run(None, {"x": np.tile(levels, (1, 3, 1, 1))})[0][0][:, outputs] @ sums)


def recognise(strip: Grey) -> list[Recognised]:
    """Read a strip. A run of slices with the same likeliest character is a single character."""
    height, width = strip.shape
    slices = slice_chances(cv2.resize(strip, (max(_NARROWEST, round(width * HEIGHT / height)), HEIGHT)))
    characters = []
    for best, run in groupby(range(len(slices)), key=slices.argmax(axis=1).__getitem__):
        if best < len(ALPHABET):
            numbers = list(run)
            chances = slices[numbers][slices[numbers, best].argmax(), :-1]
            characters.append(
                Recognised(readings_of(chances[None])[0], (numbers[0] + 0.5) * width / len(slices))
            )
    return characters


def indices_of(characters: str) -> list[int]:
    return [ALPHABET.index(character) for character in characters]


def readings_of(chances: Numbers, spelling: str = ALPHABET) -> list[list[Candidate]]:
    """For each row of chances, the likeliest character, and the next ones that have a chance."""
    order = np.argsort(-chances, axis=1)[:, :MOST_READINGS]
    return [
        [
            Candidate(spelling[k], p)
            for k, p in zip(indices, row, strict=True)
            if k == indices[0] or p >= _LEAST_CHANCE
        ]
        for indices, row in zip(order.tolist(), np.take_along_axis(chances, order, 1).tolist(), strict=True)
    ]
