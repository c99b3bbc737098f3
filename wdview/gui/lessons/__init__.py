"""The Learn menu's lessons. `view.LessonView` shows them, and loads the numerical libraries."""

# The name of each lesson's text file and of its module in `topics`, and its line in the menu.
LESSON_TITLES = {
    "ringing": "Why interpolation rings",
    "doubling": "One doubling, step by step",
    "beta": "What β does",
    "directions": "Why directions matter",
    "accuracy": "Order of accuracy",
    "fitting": "From formulas to fitting",
}
