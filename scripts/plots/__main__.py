"""Draws a run's results again: scripts/python.sh -m plots results/DATASET"""
import sys
from pathlib import Path

from pipeline.common import Failure, say

from .render import render

if __name__ == "__main__":
    try:
        if len(sys.argv) != 2:
            raise Failure(str(__doc__))
        print(render(Path(sys.argv[1])))
    except (Failure, OSError) as failure:
        say(str(failure))
        sys.exit(1)
