"""Makes the built package importable, here and in the processes that the tests start."""
import subprocess
import sys
from pathlib import Path

from program import ENVIRONMENT, PROGRAM

PACKAGES = Path(PROGRAM).parent / "python"
sys.path.insert(0, str(PACKAGES))
PYTHON_ENVIRONMENT = {**{key: ENVIRONMENT[key] for key in ENVIRONMENT if key != "IFSFIT_PROGRAM"},
                      "PYTHONPATH": str(PACKAGES), "PYTHONDONTWRITEBYTECODE": "1"}


def python(*arguments, ranks=None, status=0, **options):
    launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)] if ranks else []
    done = subprocess.run([*launcher, sys.executable, *map(str, arguments)], capture_output=True,
                          text=True, env=PYTHON_ENVIRONMENT, timeout=240, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done
