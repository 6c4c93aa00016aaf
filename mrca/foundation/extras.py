"""Optional dependencies, named with their install command when they are missing."""

from importlib import import_module
from importlib.util import find_spec

from mrca.foundation.diagnostics import DeckError, Place

# For each extra, what to ask pip for and the modules that it brings.
_EXTRAS = {
    "plot": ("matplotlib", ["matplotlib"]),
    "pdf": ("pydyf", ["pydyf"]),
    "ocr": (
        '"rapidocr==3.10.*" onnxruntime pypdfium2',
        ["pypdfium2", "PIL", "cv2", "onnxruntime", "rapidocr"],
    ),
}
# rapidocr is wanted only for its model, and onnxruntime must have its telemetry turned off before it loads.
_NOT_IMPORTED = {"rapidocr", "onnxruntime"}


def _present(module: str) -> bool:
    try:
        return bool(find_spec(module) if module in _NOT_IMPORTED else import_module(module))
    except ImportError:
        return False


def require(extra: str) -> None:
    packages, modules = _EXTRAS[extra]
    if not all(map(_present, modules)):
        raise DeckError(
            Place("mrca"),
            f'this needs the {extra} extra: pip install {packages}, or in a clone, pip install ".[{extra}]"',
        )
