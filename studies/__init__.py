"""Studies made with phpmodels: benchmarks and comparisons with the papers."""
