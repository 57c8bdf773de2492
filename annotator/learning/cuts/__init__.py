"""Learning where a project's words are: doubtful cuts, and like cuts to repeat."""
