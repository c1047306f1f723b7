"""Finds the iterated function system that draws a picture. docs/python.md is the manual."""
from ._core import InputError, version as __version__
from .codes import Code, read_code, render, score, write_code
from .fitting import Progress, Result, fit
from .methods import Island, Method, Setting, register_method, register_objective
from .objective import Objective
from .program import load, main
from .stored import Verification, export, verify

InputError.__module__ = __name__

__all__ = ["Code", "InputError", "Island", "Method", "Objective", "Progress", "Result", "Setting",
           "Verification", "__version__", "export", "fit", "load", "main", "read_code",
           "register_method", "register_objective", "render", "score", "verify", "write_code"]
