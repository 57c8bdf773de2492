"""Where a word may begin and end: Unicode's Word_Break (UAX #29), and what typists add to it."""

import re

import regex

SPACE = r"\s\x00-\x1f\u200b"
# A no-break space groups digits, and a narrow one joins a Mongolian suffix.
_JOINING_SPACE = r"(?<=\d)[\u00a0\u202f\u2007\u2009](?=\d{3}(?!\d))|\u202f(?=\p{Mongolian})"
CHUNK = regex.compile(rf"([^{SPACE}]++(?:(?:{_JOINING_SPACE})[^{SPACE}]++)*+)([{SPACE}]*)")
"""A run of characters with no space between words in it, and the space after it."""
DIRECTION_MARKS = regex.compile(r"[\p{Bidi_Control}\ufeff]")

# ALetter has the Hebrew geresh and the Armenian marks that stand over a vowel. The Tibetan tsheg
# ends each syllable. U+09F7 is a numeral that is typed for the danda.
_LETTER = r"[[\p{L}\p{M}\p{N}\p{Cf}\p{WB=ALetter}_་༌]--\u09f7]"
_JOINER = r"""(?:
      [[-‐‑'’‘\u202f\p{WB=MidLetter}]--[:：﹕︓]]
    | (?<=[\p{LC}\d]):(?=\p{Ll})                           # EU:ssa
    | (?<=\p{WB=Hebrew_Letter})["”](?=\p{WB=Hebrew_Letter}(?!\p{L}{2}))   # typed for gershayim
    | (?<=\d)\.(?=\d)                                      # v1.2
)"""
INNER_SPACE = "\uffff"
"""Stands for a space inside a transcript's mark while that is cut out. It is no character."""
PAUSE = regex.compile(r"(\(\.{1,2}\)|\(\([^()\n]{1,60}\)\))")
"""`(.)`, or a transcriber's comment such as `((coughs))`. It is one token in any text."""
BRACKETED_WORD = regex.compile(r"\[\p{Ll}{3,20}\]")
MARK = regex.compile(f"({PAUSE.pattern[1:-1]}|{BRACKETED_WORD.pattern})")
"""That, or `[laughs]`."""
TRANSCRIPT_MARK = regex.compile(
    rf"({MARK.pattern[1:-1]}|\(\.{{3}}\)|\(\d{{0,2}}\.\d\)|\[\p{{L}}[^\[\]\n]{{0,40}}\])"
)
"""Those, or what is a mark only in a transcript: `(0.5)`, `[both laugh]`."""
TOKEN = regex.compile(
    rf"""\p{{Cf}}*+(?:
      (?:https?://|www\.)\S*[\w/]
    | [\w.+-]{{1,64}}@[\w-]{{1,64}}(?:\.[\w-]{{1,64}})+
    | (?:\p{{LC}}\.){{2,9}}(?!{_LETTER})                   # U.S.A.
    | (?:\p{{Ll}}{{2,3}}\.\p{{Ll}}|\p{{Ll}}\.\p{{Ll}}{{2,3}})\.(?!{_LETTER})       # bl.a.
    | (?:\p{{Lu}}\p{{LC}}\.\p{{Lu}}|\p{{Lu}}\.\p{{Lu}}\p{{Ll}}{{1,3}}(?=\.))\.?(?!{_LETTER}) # Ph.D.
    | \d++(?:[.,:/٫٬\u00a0\u202f\u2007\u2009]\d++)++(?:['’]?{_LETTER}++)?      # 2.5kg
    | (?<=^|[(\[<>=±~$−-])\.\d++{_LETTER}*+               # .5
    | (?:(?<![\w@\#])[@\#](?=[\p{{L}}_]))?                 # @name, #topic
      {_LETTER}++(?:{_JOINER}{_LETTER}++|(?<=[a-z]{{2}})\.(?:com|org|net)\b)*+
    | ^(?:[:;=]['’]?-?(?:\)+|\(+|[DPpO/|*])|<3|\^_*\^)(?=[.,!?]*$)             # :-)
    | \.{{2,}} | [!?؟]+ | -{{2,}} | `` | '' | \|\| | ।। | ፡፡ | (?<=\p{{Ethiopic}}):: | ^::$
    | \X                                                   # Sindhi ۽ and ۾ are words of one symbol
    )\p{{Cf}}*""",
    regex.VERBOSE | regex.V1,
)
PLAIN = regex.compile(r"[\p{L}\p{M}]+")
"""A chunk that is one word, whatever the language."""

NO_SPACES = re.compile(
    "[\u0e00-\u109f\u1780-\u17ff\u1950-\u1b7f\u3040-\u30ff\u3400-\ua4cf\ua980-\uaadf]"
)
"""A quick test for a letter of a script that may be written without spaces."""
LONG_RUN = regex.compile(
    r"[\p{Line_Break=SA}\p{Tibetan}\p{Javanese}\p{Balinese}]{16,}"
    r"|[\p{Han}\p{Hiragana}\p{Katakana}\p{Yi}]{7,}"
)
"""Too long to be one word, in those scripts."""
IN_DICTIONARY = regex.compile(
    r"[\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Han}\p{Hiragana}\p{Katakana}]"
)
"""A letter of a script for which ICU has a dictionary."""
