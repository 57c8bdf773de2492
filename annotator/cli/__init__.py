"""The command line: one thin module for each group of commands."""

import os

# Further BLAS threads would take the window's core. NumPy reads this once, when it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
