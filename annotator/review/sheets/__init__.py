"""Questions in a spreadsheet, for a speaker who has no Tagloom."""

from annotator.review.sheets.columns import HEADER
from annotator.review.sheets.reading import Answered, answer
from annotator.review.sheets.writing import ask, ask_audit, questions

__all__ = ["HEADER", "Answered", "answer", "ask", "ask_audit", "questions"]
