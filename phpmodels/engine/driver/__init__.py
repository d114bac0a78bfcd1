"""The compiled loop that steps kernels through time. It is the same for every model."""
