"""Pulsating heat pipes from symbolic components."""
