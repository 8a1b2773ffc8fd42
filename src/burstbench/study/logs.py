"""A job's log, which Snakemake does not fill for a script."""

import gc
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path

from burstbench.errors import InputError


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Send output, warnings and tracebacks to the log. The terminal gets each fault in one line.

    Wrap a whole script in it, imports included: it also spares them most of the garbage
    collector's passes, which are a quarter of a small job.
    """
    gc.set_threshold(100_000)
    with (
        Path(path).open("w", encoding="utf-8", buffering=1) as log,
        redirect_stdout(log),
        warnings.catch_warnings(),
    ):

        def tell(message: str) -> None:
            print(f"burstbench: {message} ({path})", file=sys.stderr)
            with suppress(OSError):  # the disk may be full
                print(message)

        warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
        try:
            yield
        except KeyboardInterrupt:
            sys.exit(130)
        except Exception as error:
            kind = "error" if isinstance(error, InputError) else type(error).__name__
            with suppress(OSError):
                traceback.print_exc(file=log)
            tell(f"{kind}: {error}")
            sys.exit(1)
    gc.freeze()  # no last pass at exit
