"""The kinds of question that Review asks, and their order."""
