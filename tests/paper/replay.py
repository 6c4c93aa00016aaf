"""A pytest plugin that replays what the recognition model said, since the model is slow.

Each answer is filed under a hash of the model and of its exact input, so it is never given to another
question. A strip of print that has no answer goes to the model, and a warning says how to record it.
Everything else in reading a page runs as usual.

Tests marked `real_model` always run the model. So do those that use the reference data, most of which may
not be copied, unless they are marked `recordable`.
"""

import hashlib
import json
import lzma
import warnings
from functools import cache
from importlib.metadata import files
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent / "recorded"
TESTS = Path(__file__).parent.parent
# To be small, a chance is kept as its log odds, rounded. One below 1 in 8000 is kept as zero.
LEAST_LOG_ODDS, STEP = -9, 0.5


def packed(chances):
    """For each slice, its characters that have a chance: [character, level, character, level, ...]."""
    import numpy as np

    odds = chances.clip(1e-6, 1 - 1e-4) / (1 - chances.clip(1e-6, 1 - 1e-4))
    levels = np.rint((np.log(odds) - LEAST_LOG_ODDS) / STEP).astype(int).tolist()
    return [[number for pair in enumerate(row) if pair[1] > 0 for number in pair] for row in levels]


def unpacked(slices, width):
    import numpy as np

    levels = np.zeros((len(slices), width), np.float32)
    for row, pairs in zip(levels, slices, strict=True):
        row[pairs[::2]] = pairs[1::2]
    return (levels > 0) / (1 + np.exp(-LEAST_LOG_ODDS - STEP * levels))


def recording_of(test_file):
    return FOLDER / (".".join(test_file.relative_to(TESTS).with_suffix("").parts) + ".json.xz")


@cache
def recorded():
    contents = (json.loads(lzma.decompress(path.read_bytes())) for path in FOLDER.glob("*.json.xz"))
    return {key: slices for answers in contents for key, slices in answers.items()}


@cache
def model_checksum(name):
    return next(file.hash.value for file in files("rapidocr") if str(file) == name).encode()


class Replay:
    """Stands in for `recogniser.run_model`. Its answers go to a file, since batch asks in other processes."""

    def __init__(self, recogniser, log):
        self.recogniser, self.run_model, self.log = recogniser, recogniser.run_model, log
        log.touch()

    def __call__(self, levels):
        question = model_checksum(self.recogniser.MODEL) + levels.tobytes()
        key = hashlib.sha256(question).hexdigest()[:16]
        slices = recorded().get(key) or packed(self.run_model(levels))
        with self.log.open("ab", buffering=0) as log:
            log.write(json.dumps([key, slices]).encode() + b"\n")
        return unpacked(slices, len(self.recogniser.ALPHABET) + 1)

    def answers(self):
        return dict(map(json.loads, self.log.read_text().splitlines()))


def pytest_addoption(parser):
    parser.addoption(
        "--record-model",
        action="store_true",
        help="record the recognition model's answers for the test files given; run each whole, without -n",
    )


@pytest.fixture(scope="module")
def replay(request, tmp_path_factory):
    try:
        from mrca.paper import recogniser
    except ImportError:  # without the ocr extra
        yield None
        return
    replay = Replay(recogniser, tmp_path_factory.mktemp("replay") / "answers")
    yield replay
    answers = replay.answers()
    if request.config.getoption("--record-model"):
        recording_of(request.path).unlink(missing_ok=True)
        if answers:
            text = json.dumps(answers, separators=(",", ":"))
            recording_of(request.path).write_bytes(lzma.compress(text.encode()))
    elif missed := [key for key in answers if key not in recorded()]:
        command = f"pytest --record-model {request.node.nodeid}"
        warnings.warn(f"{len(missed)} strips were not recorded, which is slow: {command}", stacklevel=1)


@pytest.fixture(autouse=True)
def replayed_model(request, replay, monkeypatch):
    marks = {mark.name for mark in request.node.iter_markers()}
    may_be_copied = "reference" not in request.fixturenames or "recordable" in marks
    if replay and may_be_copied and "real_model" not in marks:
        monkeypatch.setattr(replay.recogniser, "run_model", replay)
