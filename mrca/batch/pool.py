"""A pool of worker processes. Each has one task at a time, so that a worker's death loses only that task."""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Generator, Sequence
from contextlib import closing, suppress
from multiprocessing.connection import Connection, wait
from typing import Any, NamedTuple

# Forking saves each worker the imports.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


class Lost(NamedTuple):
    """What a task returns in place of a result, if it crashed or its worker died."""

    cause: str


def _serve(function: Callable[..., Any], pipe: Connection, parent_ends: list[Connection]) -> None:
    for end in parent_ends:
        end.close()  # or no worker would notice that the parent has died
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinding removes a half-written file
    with suppress(EOFError, OSError):
        while True:
            arguments = pipe.recv()
            try:
                result = function(*arguments)
            except MemoryError:
                result = Lost("out of memory")
            except Exception as error:
                result = Lost(f"a fault in mrca itself: {error!r}")
            pipe.send(result)


def results(
    function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], size: int
) -> Generator[tuple[int, Any], None, None]:
    """Yield each task's index and result, in the order in which they finish."""
    waiting = list(reversed(range(len(tasks))))
    workers: dict[Any, Any] = {}
    busy: dict[Any, int] = {}

    def hire() -> Any:
        pipe, far_end = _CONTEXT.Pipe()
        worker = _CONTEXT.Process(target=_serve, args=(function, far_end, [*workers, pipe]), daemon=True)
        worker.start()
        workers[pipe] = worker
        far_end.close()
        return pipe

    def assign(pipe: Any) -> None:
        busy[pipe] = waiting.pop()
        with suppress(OSError):  # a dead worker is noticed when its answer is due
            pipe.send(tasks[busy[pipe]])

    try:
        while waiting or busy:
            while waiting and len(busy) < size:
                assign(hire())
            ready: list[Any] = wait(list(busy))
            for pipe in ready:
                index = busy.pop(pipe)
                try:
                    result = pipe.recv()
                except (EOFError, OSError):
                    workers.pop(pipe).join()
                    pipe.close()
                    result = Lost("its worker process was killed")
                if waiting and pipe in workers:
                    assign(pipe)
                yield index, result
    finally:
        for pipe, worker in workers.items():
            pipe.close()  # a signal that lands just before a blocking read does not end it
            worker.terminate()
        for worker in workers.values():
            worker.join()


def all_results(
    function: Callable[..., Any],
    tasks: Sequence[tuple[Any, ...]],
    size: int,
    progress: Callable[[int, int], None],
) -> list[Any]:
    """Return the results in the order of the tasks, with None for each task that was lost."""
    found = {}
    with closing(results(function, tasks, size)) as finished:
        for index, result in finished:
            found[index] = None if isinstance(result, Lost) else result
            progress(len(found), len(tasks))
    return [found[index] for index in range(len(tasks))]
