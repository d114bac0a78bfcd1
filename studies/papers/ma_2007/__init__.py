"""Ma, Borgmeyer, Cheng and Zhang 2007, with the spring-mass model."""
