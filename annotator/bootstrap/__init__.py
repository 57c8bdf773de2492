"""The loop: learning from answers, suggesting tags, choosing questions, measuring progress."""
