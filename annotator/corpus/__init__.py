"""Sentences, languages, tagsets, the tokenizer and the file formats."""
