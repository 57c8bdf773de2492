"""Tagloom, the application. Its public interface is the `tagloom` command; see docs/commands.md."""

__version__ = "1.0.0"
