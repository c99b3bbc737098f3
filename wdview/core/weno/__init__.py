"""The paper's method: a plain reference, and the tuned passes beside it."""
