"""The keys of a case as a JSON Schema for editors, and as a page of the manual."""
