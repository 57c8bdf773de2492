"""One module for each file format; `catalogue` lists them, and `corpus.files` uses the list."""
