"""Example plug-ins for phpmodels. Copy this package to start your own."""
