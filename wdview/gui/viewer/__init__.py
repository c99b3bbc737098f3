"""The panes on screen, and their input."""
