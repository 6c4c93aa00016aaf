"""The entry point of the `mrca` command: set up the process, and then hand over to `cli`."""

import gc
import os
import signal
import sys
from contextlib import suppress


def tune_process() -> None:
    """Call this before numpy is imported."""
    # The emulated arithmetic never calls BLAS, and starting its threads costs more than a small deck does.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("OPENCV_FOR_THREADS_NUM", "1")  # likewise on a page of print
    # Plots need no backend, and matplotlib fails to load if it lacks the one that Jupyter names here.
    os.environ.pop("MPLBACKEND", None)
    # Imports make many objects and no garbage, so the collector need not look at them so often.
    gc.set_threshold(100_000)


def _stop_at_once(*_: object) -> None:
    with suppress(OSError):
        os.write(2, b"\nmrca: interrupted\n")
    os._exit(128 + signal.SIGINT)


def main() -> None:
    # Until the imports are done there is nothing to tidy up, and numpy would turn Ctrl-C into an ImportError.
    usual_handler = signal.getsignal(signal.SIGINT)
    if usual_handler is signal.default_int_handler:
        signal.signal(signal.SIGINT, _stop_at_once)
    tune_process()
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # closed by whoever started us
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    from mrca.cli import cli  # imports numpy, so it comes after `tune_process`

    try:
        signal.signal(signal.SIGINT, usual_handler)
        cli(prog_name="mrca")
    except OSError as error:
        with suppress(OSError):
            print(f"mrca: {error.strerror or error}", file=sys.stderr, flush=True)
        os._exit(2)  # without another try at flushing what could not be written
    finally:
        gc.freeze()  # spares the interpreter a last collection of every module as it exits


if __name__ == "__main__":
    main()
