"""What a model suggests, for a sentence or for the whole corpus."""
