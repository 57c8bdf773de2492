from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import read

from annotator.corpus.language.own_spelling import parse_abbreviations, parse_letters
from annotator.corpus.language.profiles import language, languages
from annotator.corpus.language.tokenizer import LONGEST_RUN, Tokenizer
from annotator.corpus.tagset import built_in
from annotator.errors import UserError
from annotator.formats.files.input_file import InputFile
from annotator.formats.inline import text as running_text
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from taggers import Token, train_segmenter


def cut(text, code=None):
    return [
        " ".join(word.form for word in each) for each in Tokenizer(language(code)).sentences([text])
    ]


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("sd", "هو گهر ۾ آهي۽ خوش آهي. ڇا؟ ها۔", ["هو گهر ۾ آهي ۽ خوش آهي .", "ڇا ؟", "ها ۔"]),
        ("sd-Deva", "हिन्दी ज़रूर आहे| हा॥", ["हिन्दी ज़रूर आहे |", "हा ॥"]),
        ("pa", "ਡਾ. ਸਿੰਘ ਆਏ।ਉਹ ਗਏ।", ["ਡਾ. ਸਿੰਘ ਆਏ ।", "ਉਹ ਗਏ ।"]),
        ("pa", "ਛੱਤ 'ਤੇ, ਘਰ ’ਚ ਤੇ ‘ਪਾਣੀ’ ‘ਚੋਂ", ["ਛੱਤ 'ਤੇ , ਘਰ ’ਚ ਤੇ ‘ ਪਾਣੀ ’ ‘ਚੋਂ"]),
        (
            "hr",
            "Došao je 15. rujna, npr. ujutro. Otišao je 2004. Da.",
            ["Došao je 15. rujna , npr. ujutro .", "Otišao je 2004 .", "Da ."],
        ),
        (
            "en",
            'Dr. No said "Stop!" It\'s 3.5 km... Well-known?',
            ['Dr. No said " Stop ! "', "It's 3.5 km ...", "Well-known ?"],
        ),
        ("srn", "mi kon. yu go.", ["mi kon .", "yu go ."]),
        (
            None,
            "See https://example.org/a?b=1, please.",
            ["See https://example.org/a?b=1 , please ."],
        ),
    ],
)
def test_words_and_sentences(code, text, expected):
    assert cut(text, code) == expected


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("he", 'צה״ל וגם צה"ל קנו צ׳יפס', 'צה״ל וגם צה"ל קנו צ׳יפס'),
        ("hy", "Ո՞վ եկավ", "Ո՞վ եկավ"),
        ("ca", "(il·lusió)", "( il·lusió )"),
        ("sv", "TV:n och S:t, obs: Nu", "TV:n och S:t , obs : Nu"),
        ("uz", "'yog‘ va qo‘y' dedi", "' yog‘ va qo‘y ' dedi"),
        ("haw", "ka ‘āina", "ka ‘āina"),
        (None, "un po' di 'pane fresco' e ‚Brot‘", "un po' di ' pane fresco ' e ‚ Brot ‘"),
        (None, "ᠮᠣᠷᠢ\u202fᠶᠢᠨ a\u202f!", "ᠮᠣᠷᠢ\u202fᠶᠢᠨ a !"),
        ("dz", "ཆུ་ འཐུང་", "ཆུ་ འཐུང་"),
        (None, "10\u00a0000,5 or 7\u00a0km, 1.5m", "10\u00a0000,5 or 7 km , 1.5m"),
        (None, "A Ph.D. Or M.Sc. Then", "A Ph.D. Or M.Sc. Then"),
        (None, "@ana, #rain :D (so:) #1", "@ana , #rain :D ( so : ) # 1"),
        ("ur", "\u200fوہ\u200e \u202bآیا\u202c \u200f می\u200cرود", "وہ آیا می\u200cرود"),
    ],
)
def test_where_words_are_cut(code, text, expected):
    assert cut(text, code) == [expected]


@pytest.mark.parametrize(
    "sentences",
    [
        ["ᱟᱢ ᱪᱮᱫ᱾", "ᱤᱧ᱾"],
        ["ខ្ញុំ ទៅ។", "គាត់ មក។"],
        ["သူ၊ ငါ။", "လာ။"],
        ["মই যাওঁ\u09f7", "তুমি আহা\u09f7"],
        ["ሄደ::", "መጣ፡፡", "በላ።"],
        ["Τι λες;", "Ναι."],
        ["Ես եկա:", "Նա գնաց:"],
        ["एम. पी. जोशी आले.", "ती माझी आई.", "तो गेला."],
        ["ಎಸ್. ಎಲ್. ರಾವ್ ಬಂದರು.", "ಹೌದು."],
        ["पं. शर्मा आए।", "वह घर पर है.", "हम गए।"],
        ["“வா!” என்று சொன்னான்.", "“போ!”", "அவள் போனாள்."],
        ["“Why?” she asked.", "“Go.”", "He went; Ann stayed."],
    ],
)
def test_where_sentences_end(sentences):
    found = Tokenizer(language(None)).sentences([" ".join(sentences)])
    assert ["".join(w.form + w.space for w in words).strip() for words in found] == sentences


@pytest.mark.parametrize(
    "lines",
    [
        ["It rained all day", "Who left the gate open?", "The goats got out", "We ran"],
        ["It rained all day", "The gate was open.", "The goats got out", "Ann ran", "We ran"],
        ["वह घर गया", "तुम कब आओगे?", "हम खाना खाते हैं", "बारिश हुई"],
    ],
)
def test_one_mark_does_not_make_typed_lines_a_wrapped_text(write, lines):
    assert len(read(write("a.txt", "\n".join(lines)))) == len(lines)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("and so on " * 100, "cut every 200 words"),
        ("วันนี้ฝนตกหนักมากเราจึงอยู่บ้าน", "no spaces"),
        ("今天下大雨所以我们在家。", "no spaces"),
        ("今天 下 大雨 。 วันนี้ ฝน ตก", ""),
        ("and so " * 100, ""),
    ],
)
def test_doubtful_cuts_are_reported(write, content, warning):
    file = InputFile(write("a.txt", content))
    assert list(running_text.read(file, Options()))
    assert [warning in each for each in file.account.warnings] == [True] * bool(warning)


@given(st.text("ab ਕਿ्॥.!\"(۾ي1,-'|$😀", max_size=40))
def test_no_character_is_lost_and_the_spacing_is_kept(text):
    words = [word for each in Tokenizer(language(None)).sentences([text]) for word in each]
    assert "".join(word.form + word.space for word in words).strip() == text.strip()


def test_the_text_comment_has_the_original_spacing(write):
    (sentence,) = CorpusFile(write("a.txt", "One,  two\u00a0(three)."), Options())
    assert sentence.comment("text") == "One,  two\u00a0(three)."


def test_compounds_are_joined():
    tokenizer = Tokenizer(replace(language("srn"), compounds=("bigi futu", "bigi futu man")))
    (words,) = tokenizer.sentences(["Bigi futu man nanga bigi futu."])
    assert [word.form for word in words] == ["Bigi futu man", "nanga", "bigi futu", "."]


def test_hard_wrapped_paragraphs_read_like_unwrapped_ones(write):
    lines = [
        "The old boat sank in the night and",
        "Nobody heard it. We walked down to",
        "the river.",
    ]
    wrapped = "A title\n" + "\n".join(lines) + "\n\nIt was gone.\n"
    plain = f"A title\n\n{' '.join(lines)}\n\nIt was gone."
    assert read(write("a.txt", wrapped)) == read(write("b.txt", plain))


def test_lines_without_punctuation_are_sentences(write):
    assert len(read(write("a.txt", "mi e go na foto\nyu e tan na oso\n"))) == 2


def test_a_long_text_with_no_sentence_ends_is_cut_and_loses_nothing(write):
    sentences = read(write("a.txt", "wordy word " * 120_000))
    assert max(map(len, sentences)) == LONGEST_RUN
    assert [form for each in sentences for form, _ in each] == ["wordy", "word"] * 120_000


def test_every_profile_and_tagset_loads():
    assert set(languages()) == {
        "default",
        "en",
        "fa",
        "hr",
        "ml",
        "pa",
        "pa-Arab",
        "sd",
        "sd-Deva",
        "srn",
        "tr",
        "ur",
    }
    assert [len(built_in(name)) for name in ("upos", "sranan")] == [17, 32]
    assert all(
        tag.description and tag.upos for name in ("upos", "bis", "sranan") for tag in built_in(name)
    )
    with pytest.raises(UserError):
        language("not a language")


def test_keys_join_spellings_but_not_sindhi_letters():
    key = language("sd").spelling.key
    assert key("ڪم") != key("کم")
    assert key("\u0a5b") == key("\u0a1c\u0a3c")
    assert key("അവന്\u200d") == key("അവൻ") != key("അവന്")


def read_text(write, content, code=None, **own):
    """Each sentence's words with spaces between them, and the warnings."""
    options = Options(format="text", language=replace(language(code), **own))
    file = CorpusFile(write("a.txt", content), options)
    return [" ".join(sentence.forms()) for sentence in file], file.account.warnings


@pytest.mark.parametrize(
    "sentences",
    [
        ["Jana Bw. Juma alifika .", "Leo ameondoka ."],
        ["Dumating si Atty. Lim .", "Umalis na si Atty. Tan .", "Gabi na ."],
        ["Есть ул. Мира и ул. Гоголя .", "Там тихо .", "Есть ул. Блока и ул. Фета ."],
        ["Vi köpte bl.a. mjölk resp. bröd .", "Sedan gick vi .", "Det regnade ."],
        ["આજે ડૉ. પટેલ આવ્યા .", "અમે ખુશ થયા ."],
        ["काल वि. स. पाटील आले .", "सभा झाली ."],
        ["We met Tom .", "Then we left .", "Ann met Tom .", "She then left ."],
        ["तो घरी आहे .", "ती शाळेत आहे .", "मी इथे आहे .", "पाऊस आला ."],
        [f"{name} hemen da ." for name in ("Ane", "Jon", "Mikel", "Leire", "Unai", "Irati")],
        ["It weighs 9 kg .", "Ann carried it ."],
        ["It is .5 metres long .", "We cut it ."],
    ],
)
def test_abbreviations_are_found_in_the_text_and_last_words_are_not(write, sentences):
    content = " ".join(sentences).replace(" . ", ". ").removesuffix(" .") + "."
    assert read_text(write, content)[0] == sentences


def test_listed_abbreviations_keep_their_stop(write):
    content = "Ask Capt. Ruiz now."
    assert len(read_text(write, content)[0]) == 2
    listed = parse_abbreviations("capt., Sgt")
    assert read_text(write, content, own_abbreviations=listed)[0] == ["Ask Capt. Ruiz now ."]


@pytest.mark.parametrize(
    "sentences",
    [
        ["काल वि . स . पाटील आले .", "सभा झाली ."],
        ["Il dit : « Je pars . »", "Elle reste ."],
        ["He said , `` Go . ''", "We went ."],
    ],
)
def test_marks_between_spaces_end_no_more_sentences_than_others(write, sentences):
    assert read_text(write, " ".join(sentences))[0] == sentences


@pytest.mark.parametrize("symbol", "+*:?!=")
def test_a_symbol_inside_many_words_is_noticed_as_a_letter(write, symbol):
    expected = ["ka+la m+ +ani tu+ni .".replace("+", symbol), "pe+o na+ ko .".replace("+", symbol)]
    sentences, warnings = read_text(write, "\n".join(expected).replace(" .", "."))
    assert sentences == expected
    assert [f"use {symbol} as a letter" in each for each in warnings] == [True]


def test_hyphens_before_many_words_are_marks_of_tone(write):
    assert read_text(write, "a -ka bo -lu ne -ti.")[0] == ["a -ka bo -lu ne -ti ."]


def test_named_letters_count_only_where_they_touch_a_letter(write):
    found = read_text(write, "ak+ is 2 + 2.", letters=parse_letters("+ a"))
    assert found == (["ak+ is 2 + 2 ."], [])


@pytest.mark.parametrize(
    "content",
    [
        ";g esjk ?kj gS vkSj og [ksr fo|k dk gSA",
        "g]kfn Ps ;'Gb/ b]z xf] d]/f] 3/",
        "¿¡ý §À¡¸ Á¡ð§¼ý",
    ],
)
def test_text_for_a_legacy_font_is_noticed_and_its_words_stay_whole(write, content):
    sentences, warnings = read_text(write, content)
    assert sentences == [content]
    assert "legacy font" in warnings[0]


def test_camel_case_in_ordinary_text_is_no_legacy_font(write):
    assert read_text(write, "My iPhone and iPad show YouTube and/or eBay.")[1] == []


def test_a_transcripts_marks_stay_whole(write):
    forms = ["we", "ari-", "(.)", "[laughs]", "((door slams))", "(0.5)", "[both laugh]", "came"]
    (sentence,) = CorpusFile(write("a.txt", " ".join(forms)), Options(format="text"))
    assert sentence.forms() == forms


def test_brackets_in_prose_are_punctuation():
    assert cut("It [the boat] sank (2.5) there") == ["It [ the boat ] sank ( 2.5 ) there"]


def test_a_rare_word_in_brackets_is_an_editors_and_a_recurring_one_a_transcribers(write):
    prose = "We sat and talked for a long time. " * 30
    assert read_text(write, prose + "He [the] left.")[0][-1] == "He [ the ] left ."
    assert read_text(write, prose + "So [laughs] no [laughs]")[0][-1] == "So [laughs] no [laughs]"


def test_thai_is_cut_by_dictionary_and_each_line_is_a_sentence(write):
    lines = ["วันนี้ฝนตกหนักมากเราจึงอยู่บ้าน", "เขาเกิดเมื่อปี พ.ศ. 2500 ที่บ้านของแม่"] * 3
    sentences, _ = read_text(write, "\n".join(lines))
    assert [each.replace(" ", "") for each in sentences] == [
        each.replace(" ", "") for each in lines
    ]
    assert {"บ้าน", "พ.ศ.", "แม่"} <= set(sentences[1].split())


def test_a_reader_cuts_with_the_segmenter_in_its_options(write):
    answer = [Token("Il"), Token("parle"), Token("du", " ", ("de", "le")), Token("vin")]
    options = Options(segmenter=train_segmenter([answer] * 3))
    first, second = CorpusFile(write("a.txt", "Elle veut du pain.\n\nOui."), options)
    assert first.forms() == ["Elle", "veut", "de", "le", "pain", "."]
    assert first.text() == "Elle veut du pain."
    assert "# newpar" in second.comments
