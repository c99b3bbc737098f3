"""The window."""

import builtins

import PySide6.QtCore  # noqa: F401 (it installs the hook)

# For its `__feature__` switches, which we do not use, PySide hooks every import and reads each new
# module's source. That would add a tenth to the start.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
