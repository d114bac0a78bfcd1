"""Studies that set our results beside the numbers and claims of the source papers."""
