"""Lexicon files: tables of words and tags, dictionaries, and the output of analysers."""
