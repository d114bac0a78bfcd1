"""The named models: each is a choice of components, and the case keys that set them."""
