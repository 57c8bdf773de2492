"""Training a project's model, and keeping it current in the background."""
