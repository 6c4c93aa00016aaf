"""Picture files as grey pages."""

import io
import os
import re
import tempfile
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress

import numpy as np
from PIL import ExifTags, Image, ImageOps

from mrca.paper import limits
from mrca.paper.marks import WHITE, Grey
from mrca.paper.words import PageWords

_SHOWN_WIDTH, _CLIPPING_HEIGHT = 1400, 64  # pixels
_STANDARD_ERROR = 2
_SUBFILE_TYPE, _THUMBNAIL = 254, 1  # a TIFF tag, and its bit
_SIDEWAYS = (5, 6, 7, 8)  # the orientations that exchange across and down
_MOST_STRETCH = 4  # between the two resolutions of a fax; beyond it they are taken for nonsense
_LIBTIFF_SAYS = re.compile(
    rb"(_?TIFF|Fax|LZW|ZIP|O?JPEG|PackBits|Predictor|tempfile|MissingRequired)[\w.]*: "
)
_DECODING = threading.Lock()  # the filters of warnings and standard error belong to the whole process


def too_many_pixels() -> limits.UnreadablePage:
    return limits.UnreadablePage(f"has more than {limits.PIXELS:,} pixels; scan it at 300 dots to the inch")


class Pictures:
    def __init__(self, data: bytes, form: str) -> None:
        Image.init()
        if form not in Image.OPEN:
            raise limits.UnreadablePage(f"is a picture in the {form} format; save it as JPEG or PNG")
        self._form = form
        with _decoding(form):
            self._image = Image.open(io.BytesIO(data), formats=[form])
            # The further frames of a JPEG or a PNG are previews or an animation.
            self._frames = self._tiff_pages() if form == "TIFF" else [0]
        self.count = len(self._frames)

    def _tiff_pages(self) -> list[int]:
        frames: list[int] = []
        for frame in range(2 * limits.PAGES + 2):  # each page may have a thumbnail
            try:
                self._image.seek(frame)
            except EOFError:
                break
            if not self._image.getexif().get(_SUBFILE_TYPE, 0) & _THUMBNAIL:
                frames.append(frame)
        return frames

    def close(self) -> None:
        self._image.close()

    def text_layer(self, index: int) -> tuple[PageWords, bool]:
        """A picture has no text layer, so it is never exact."""
        return PageWords([]), False

    def grey(self, index: int) -> Grey:
        with _decoding(self._form):
            self._image.seek(self._frames[index])
            if self._image.width * self._image.height > limits.PIXELS:
                raise too_many_pixels()
            stretch = _stretch(self._image)  # before loading, which forgets a TIFF's orientation
            self._image.load()
            image = _on_white(ImageOps.exif_transpose(self._image))
            if stretch != 1:
                image = image.resize((image.width, max(1, round(image.height * stretch))))
        image.thumbnail((limits.WORKING_SIDE, limits.WORKING_SIDE))
        return np.asarray(image)


@contextmanager
def _decoding(form: str) -> Iterator[None]:
    """Turn a decoder's failures into one message. Pillow reports a lost page of a TIFF only by a warning."""
    with _DECODING, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="PIL")
        if form == "TIFF":
            warnings.filterwarnings("error", "(?i).*(corrupt|truncated)", module="PIL")
        try:
            with _heeding_libtiff() if form == "TIFF" else nullcontext():
                yield
        except limits.UnreadablePage:
            raise
        except (Image.DecompressionBombError, MemoryError):
            raise too_many_pixels() from None
        except Exception:  # the decoders raise many kinds
            raise limits.UnreadablePage(f"the {form} file is damaged or cut short") from None


@contextmanager
def _heeding_libtiff() -> Iterator[None]:
    """libtiff reports damage only by printing it. What other threads print meanwhile is passed on."""
    with tempfile.TemporaryFile() as printed:
        terminal = os.dup(_STANDARD_ERROR)
        os.dup2(printed.fileno(), _STANDARD_ERROR)
        try:
            yield
        finally:
            os.dup2(terminal, _STANDARD_ERROR)
            os.close(terminal)
            printed.seek(0)
            lines = printed.readlines()
            with suppress(OSError):
                os.write(_STANDARD_ERROR, b"".join(line for line in lines if not _LIBTIFF_SAYS.match(line)))
    # The other complaints concern tags, and leave the picture whole.
    if any(_LIBTIFF_SAYS.match(line) and b"Decode" in line for line in lines):
        raise OSError("libtiff could not decode the picture")


def _stretch(image: Image.Image) -> float:
    """How much taller than wide the pixels of the upright picture are."""
    across, down = map(float, image.info.get("resolution") or image.info.get("dpi", (1, 1)))
    if not (down > 0 and 1 / _MOST_STRETCH <= across / down <= _MOST_STRETCH):
        return 1
    return down / across if image.getexif().get(ExifTags.Base.Orientation) in _SIDEWAYS else across / down


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith(("I", "F")):  # converting would clip these to eight bits
        levels = np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0, neginf=0).clip(min=0)
        return Image.fromarray((levels * (WHITE / (levels.max() or 1))).astype(np.uint8))
    if image.has_transparency_data:
        return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert(
            "L"
        )
    return image.getchannel("L") if image.mode == "LAB" else image.convert("L")


def small_jpeg(grey: Grey) -> bytes:
    image = Image.fromarray(grey)
    image.thumbnail((_SHOWN_WIDTH, 2 * _SHOWN_WIDTH), Image.Resampling.LANCZOS)
    saved = io.BytesIO()
    image.save(saved, "JPEG", quality=70, optimize=True)
    return saved.getvalue()


def clipping(grey: Grey, place: Sequence[float]) -> bytes:
    left, top, right, bottom = (np.clip(place, 0, 1) * (grey.shape[::-1] * 2)).round().astype(int).tolist()
    image = Image.fromarray(grey).crop((left, top, max(right, left + 1), max(bottom, top + 1)))
    image.thumbnail((image.width, _CLIPPING_HEIGHT), Image.Resampling.LANCZOS)
    saved = io.BytesIO()
    image.quantize(16).save(saved, "PNG", optimize=True)
    return saved.getvalue()
