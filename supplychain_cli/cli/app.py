"""The `supplychain` command, and the one place where failures become messages and exit codes."""

import functools
import gc
import io
import os
import sys
import threading
import traceback
from collections.abc import Callable
from typing import Annotated, Any

import typer

from supplychain_cli import __version__
from supplychain_cli.cli import STARTED
from supplychain_cli.cli.commands.batch import batch
from supplychain_cli.cli.commands.check import check
from supplychain_cli.cli.commands.compare import compare
from supplychain_cli.cli.commands.evaluate import evaluate
from supplychain_cli.cli.commands.export import export
from supplychain_cli.cli.commands.new import new, schema
from supplychain_cli.cli.commands.pick import pick
from supplychain_cli.cli.commands.report import report
from supplychain_cli.cli.commands.reproduce import reproduce
from supplychain_cli.cli.commands.show import show
from supplychain_cli.cli.commands.solve import solve
from supplychain_cli.cli.commands.stress import stress
from supplychain_cli.cli.commands.uncertainty import uncertainty
from supplychain_cli.cli.commands.verify import verify
from supplychain_cli.cli.commands.why import why
from supplychain_cli.cli.console import err, flush_streams, out, reopen_closed_streams
from supplychain_cli.cli.help import Command, CommandGroup
from supplychain_cli.cli.memory import keep_freed_memory
from supplychain_cli.cores import NO_LIBRARY_THREADS, own_thread
from supplychain_cli.errors import InputError, SupplyChainError
from supplychain_cli.printable import one_line

app = typer.Typer(
    cls=CommandGroup,
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        out.print(f"supplychain {__version__}")
        raise typer.Exit


@app.callback()
def supplychain(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Design a supply chain network: a YAML case in, a verified Pareto front out."""


def _reporting(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        messages: list[Any]
        try:
            return command(**arguments)
        except SupplyChainError as error:
            messages = [error]
            if isinstance(error, InputError):
                messages = [one_line(str(fault)) for fault in error.faults]
            code = error.exit_code
        except BrokenPipeError:
            raise
        except OSError as error:
            messages = [error]
            code = 1
        except MemoryError:
            messages = ["out of memory. Try a smaller --population or fewer --plans."]
            code = 1
        for message in messages:
            err.print(f"error: {message}", style="red")
        raise typer.Exit(code)

    return run


_EVERYDAY = (new, check, solve, verify, show, pick, report, compare, export)
for _command in (*_EVERYDAY, evaluate, stress, why, uncertainty, batch, reproduce, schema):
    app.command(cls=Command)(_reporting(_command))


def main() -> None:
    os.environ.update(NO_LIBRARY_THREADS)
    # The collector would walk the libraries' objects again and again, for a tenth of a short run.
    gc.set_threshold(200_000, 50, 50)
    sys.setswitchinterval(2e-4)  # or a thread between two kernels waits 5 ms for the GIL
    keep_freed_memory()
    own_thread()
    reopen_closed_streams()
    streams = [s for s in (sys.stdout, sys.stderr) if isinstance(s, io.TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors="replace")  # cron's locale may lack a letter of a site's name
    code = 0
    try:
        app(prog_name="supplychain", obj=STARTED)
    except SystemExit as leaving:
        code = leaving.code if isinstance(leaving.code, int) else int(leaving.code is not None)
    except Exception:
        traceback.print_exc()
        code = 1
    flush_streams()
    if threading.active_count() > 1:
        # A native solver that overran its deadline would hold up, or crash, a normal exit.
        os._exit(code)
    gc.freeze()  # A last collection would take half a second, and free nothing that matters.
    sys.exit(code)
