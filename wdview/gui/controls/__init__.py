"""Bars and boxes that show the document and propose changes to it."""
