"""The project file: its schema, every edit to it, undo, and backups."""
