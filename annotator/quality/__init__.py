"""Checking a corpus: search, suspect tags, agreement between annotators, the report."""
