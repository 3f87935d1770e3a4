"""The command or a script in a new process that is forked from a warm one, as starting is most of a small run."""

import atexit
import multiprocessing
import os
import runpy
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

CONTEXT = multiprocessing.get_context("forkserver")
CONTEXT.set_forkserver_preload(["warm"])
os.environ["PYTHONPATH"] = os.pathsep.join([str(Path(__file__).parent), *filter(None, [os.getenv("PYTHONPATH")])])


def _main(arguments, folder, environment, streams, imports):
    os.setsid()
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    for number, path in enumerate(streams, start=1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.argv[1:] = arguments
    sys.dont_write_bytecode = True
    if imports or (arguments and arguments[0].endswith(".py")):
        sys.path.insert(0, str(folder / imports))
    try:
        if arguments and arguments[0].endswith(".py"):
            runpy.run_path(arguments[0], run_name="__main__")
        else:
            runpy.run_module("sbbp_cli", run_name="__main__")
    finally:  # as Python's own exit does, so that joblib ends its workers and tidies up
        threading._shutdown()
        atexit._run_exitfuncs()


def run(arguments, folder, timeout, imports=""):
    """`imports` is a subfolder to import modules from."""
    with tempfile.TemporaryDirectory() as scratch:
        streams = [Path(scratch, name) for name in ("out", "err")]
        process = CONTEXT.Process(target=_main, args=(arguments, folder, dict(os.environ), streams, imports))
        process.start()
        process.join(timeout)
        process.kill()
        return subprocess.CompletedProcess(arguments, process.exitcode, *(path.read_text() for path in streams))
