"""Run lines as a user would type them: in a shell, with this installation's `fclp` on the path."""

import os
import subprocess
import sys


def environment(**more):
    scripts = os.path.dirname(sys.executable)
    kept = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
    return kept | {"PATH": scripts + os.pathsep + os.environ["PATH"], "TERM": "xterm"} | more


def typed(line, folder, **more):
    """The exit code, and both streams as they would stand on the screen."""
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", line],
        cwd=folder,
        env=environment(**more),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=120,
    )
    return done.returncode, done.stdout
