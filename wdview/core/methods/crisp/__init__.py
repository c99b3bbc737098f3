"""WD WENO Crisp, one module for each step. `method` runs them in order."""
