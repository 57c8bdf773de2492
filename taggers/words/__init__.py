"""Cutting running text into words and sentences: by rules, and as learned from answers."""
