"""The Learn menu's lessons. `window.LessonView` shows them, and is slow to import."""

LESSON_TITLES = (
    "Why interpolation rings",
    "One doubling, step by step",
    "What β does",
    "Why directions matter",
    "Order of accuracy",
)
