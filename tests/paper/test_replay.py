"""The recorded answers are those that the model gives today."""

import numpy as np
import pytest

from tests.paper.replay import FOLDER, TESTS, Replay, packed, recording_of, unpacked
from tests.paper.sheets import WORDS, printed, read, saved, words

recogniser = pytest.importorskip("mrca.paper.recogniser")
pytestmark = pytest.mark.ocr


def test_what_is_replayed_is_what_the_model_says(replay, monkeypatch):
    def both(levels):
        replayed = replay(levels)
        errors.append(np.abs(replayed - replay.run_model(levels)).max())
        return replayed

    errors = []
    monkeypatch.setattr(recogniser, "run_model", both)
    (page,) = read(saved(printed(), "PNG"))
    assert (words(page), max(errors) < 0.07) == (WORDS, True)  # rounding moves a chance by 1/16 at most


def test_one_changed_pixel_goes_to_the_model(replay, monkeypatch, tmp_path):
    strip = np.ones((48, 32), np.float32)
    replay(strip)
    asked = []
    monkeypatch.setattr(recogniser, "run_model", lambda levels: asked.append(levels[5, 5]) or np.eye(4, 96))
    monkeypatch.setattr("tests.paper.replay.recorded", replay.answers)
    another = Replay(recogniser, tmp_path / "answers")
    another(strip)
    strip[5, 5] = 0
    another(strip)
    assert asked == [0]


def test_small_chances_and_small_doubts_are_kept():
    chances = np.array([[0.999, 0.001, 1e-5]], np.float32)
    sure, small, none = unpacked(packed(chances), 3)[0]
    assert [1 - sure, small, none] == pytest.approx([0.001, 0.001, 0], rel=0.3)


def test_every_recording_has_its_test_file():
    assert set(FOLDER.iterdir()) <= set(map(recording_of, TESTS.rglob("test_*.py")))
