"""Taking the lessons out of the window: slides, animations and the handout."""
