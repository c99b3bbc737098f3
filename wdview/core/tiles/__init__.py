"""A piece of work, and pixels in and out of it."""
