"""Runs the host programs that are installed beside this Python."""

import os
import subprocess
import sysconfig


def host(program, *arguments, cwd=None, status=0):
    """The finished process, which must have ended with `status`."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    command = [program, *map(str, arguments)]
    answer = subprocess.run(command, cwd=cwd, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert answer.returncode == status, answer.stdout + answer.stderr
    return answer
