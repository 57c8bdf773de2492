"""Where a word may begin and end: Unicode's Word_Break (UAX #29), and what typists add to it."""

import regex

_SPACE = r"\s\x00-\x1f\u200b"
# A no-break space groups digits, and a narrow one joins a Mongolian suffix.
_JOINING_SPACE = r"(?<=\d)[\u00a0\u202f\u2007\u2009](?=\d{3}(?!\d))|\u202f(?=\p{Mongolian})"
CHUNK = regex.compile(rf"([^{_SPACE}]++(?:(?:{_JOINING_SPACE})[^{_SPACE}]++)*+)([{_SPACE}]*)")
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
TOKEN = regex.compile(
    rf"""\p{{Cf}}*+(?:
      (?:https?://|www\.)\S*[\w/]
    | [\w.+-]{{1,64}}@[\w-]{{1,64}}(?:\.[\w-]{{1,64}})+
    | (?:\p{{LC}}\.){{2,9}}(?!{_LETTER})                   # U.S.A.
    | (?:\p{{Lu}}\p{{LC}}\.\p{{Lu}}|\p{{Lu}}\.\p{{Lu}}\p{{Ll}}{{1,3}}(?=\.))\.?(?!{_LETTER}) # Ph.D.
    | \d++(?:[.,:/٫٬\u00a0\u202f\u2007\u2009]\d++)++(?:['’]?{_LETTER}++)?      # 2.5kg
    | (?:(?<![\w@\#])[@\#](?=[\p{{L}}_]))?                 # @name, #topic
      {_LETTER}++(?:{_JOINER}{_LETTER}++|(?<=[a-z]{{2}})\.(?:com|org|net)\b)*+
    | ^(?:[:;=]['’]?-?(?:\)+|\(+|[DPpO/|*])|<3|\^_*\^)(?=[.,!?]*$)             # :-)
    | \.{{2,}} | [!?؟]+ | -{{2,}} | \|\| | ।। | ፡፡ | (?<=\p{{Ethiopic}}):: | ^::$
    | \X                                                   # Sindhi ۽ and ۾ are words of one symbol
    )\p{{Cf}}*""",
    regex.VERBOSE | regex.V1,
)
PLAIN = regex.compile(r"[\p{L}\p{M}]+")
"""A chunk that is one word, whatever the language."""
