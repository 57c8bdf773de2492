"""Formats with a sentence, or more, on each line."""
