"""How likely each answer is to be wrong, and how often each person and import is."""
