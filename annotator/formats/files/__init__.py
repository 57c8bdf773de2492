"""Bytes, lines, encodings and XML: what all formats need of a file."""
