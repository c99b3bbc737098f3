"""One module for each lesson, with the experiments that its text can name."""

from wdview.gui.lessons.topics import accuracy, beta, directions, doubling, fitting, ringing

EXPERIMENTS = {
    "ringing": ringing.EXPERIMENTS,
    "doubling": doubling.EXPERIMENTS,
    "beta": beta.EXPERIMENTS,
    "directions": directions.EXPERIMENTS,
    "accuracy": accuracy.EXPERIMENTS,
    "fitting": fitting.EXPERIMENTS,
}
