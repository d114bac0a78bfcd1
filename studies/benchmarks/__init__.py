"""Speed benchmarks and the baseline they are measured against."""
