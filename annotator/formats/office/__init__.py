"""Spreadsheets and word processors' documents."""
