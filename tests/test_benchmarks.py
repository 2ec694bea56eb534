"""The benchmarks' own machinery."""

import subprocess
import sys

import pytest

from tests.support import ROOT

# A command that is interrupted while it is measured, and takes a moment to end.
PRESS_CTRL_C = (
    "import os, signal, time; time.sleep(0.5); os.kill(os.getppid(), signal.SIGINT); time.sleep(1)"
)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_measurement():
    script = (
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        f"from benchmarks import run; run._python('-c', {PRESS_CTRL_C!r})"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, timeout=60)
    assert b"KeyboardInterrupt" in done.stderr
