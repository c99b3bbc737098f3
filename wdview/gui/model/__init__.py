"""Frozen state, undo, the camera and the stored formats. There are no widgets here."""
