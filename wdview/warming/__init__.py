"""Compiling kernels before they are needed: in the background, or when the app is built."""
