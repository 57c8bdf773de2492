"""Where a sentence lies in its recording, in the comments that UD's spoken treebanks use."""

import re

from annotator.corpus.sentence import Sentence

TIMES, MEDIA = "sent_timecode", "sound_url"
Span = tuple[int, int]
"""The start and the end, in milliseconds."""


def span_of(sentence: Sentence) -> Span | None:
    found = re.fullmatch(r"(\d{1,12}), *(\d{1,12})", sentence.comment(TIMES))
    return (int(found[1]), int(found[2])) if found and int(found[1]) < int(found[2]) else None


def set_span(sentence: Sentence, span: Span) -> None:
    sentence.set_comment(TIMES, "{}, {}".format(*span))
