"""The default model against measurements of real devices."""
