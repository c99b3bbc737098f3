"""Glue for Qt: threads, images, the theme and late imports."""
