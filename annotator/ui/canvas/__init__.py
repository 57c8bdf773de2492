"""Drawing sentences with their annotation."""
