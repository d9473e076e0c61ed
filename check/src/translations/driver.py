"""Runs each program as a module. Each answer has the output, and any error's class and message."""

import contextlib
import io
import sys
import warnings


def answer(program: str) -> list[str]:
    output = io.StringIO()
    try:
        with contextlib.redirect_stdout(output):
            exec(compile(program, "program", "exec"), {"__name__": "__main__"})
    except Exception as error:
        return [output.getvalue(), type(error).__name__, str(error)]
    return [output.getvalue(), "", ""]


warnings.simplefilter("ignore")
for text in sys.stdin.buffer.read().decode().split("\x1e")[:-1]:
    sys.stdout.buffer.write(("\x1f".join(answer(text)) + "\x1e").encode())
