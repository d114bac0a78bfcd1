"""Studies of the questions that a designer asks."""
