import shutil
import subprocess
import sys
from pathlib import Path

# The mpich wheel puts it beside the interpreter.
MPIEXEC = shutil.which("mpiexec", path=Path(sys.executable).parent) or shutil.which("mpiexec")


def run_on_ranks(count, *arguments, timeout=300):
    """Runs Python on that many ranks of this machine. A hang ends in TimeoutExpired."""
    assert MPIEXEC, "the MPI tests need mpiexec: pip install mpich"
    command = [MPIEXEC, "-n", str(count), sys.executable, *map(str, arguments)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as job:
        try:
            output, errors = job.communicate(timeout=timeout)
        finally:
            # Unlike a kill, this makes mpiexec end its ranks.
            job.terminate()
    return subprocess.CompletedProcess(command, job.returncode, output, errors)
