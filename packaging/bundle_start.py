"""Runs in a bundle before Tagloom does."""

import sys
from pathlib import Path

import kernel_cache

sys.dont_write_bytecode = True  # nothing is written in the program's folder
kernel_cache.use_shipped(Path(vars(sys)["_MEIPASS"], "kernels"))
