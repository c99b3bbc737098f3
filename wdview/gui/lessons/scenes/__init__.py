"""The kinds of picture in the lessons. Each is a value that paints itself on any device."""
