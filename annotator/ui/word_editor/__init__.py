"""The controls with which a word is annotated."""
