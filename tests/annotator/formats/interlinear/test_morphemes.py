"""FLEx and ELAN files whose analyses stand on morphemes, in and out."""

import pympi
import pytest

from annotator.corpus import editing, recording
from annotator.corpus.gloss import morphemes_of
from annotator.corpus.sentence import UPOS, Source, set_tag
from annotator.formats import writing
from annotator.formats.options import Options
from annotator.formats.reading import CorpusFile
from annotator.project.edits import lexicons
from annotator.project.project import Project


def item(kind, text, more=""):
    language = "sw" if kind in ("txt", "cf", "punct", "title") else "en"
    return f'<item type="{kind}" lang="{language}"{more}>{text}</item>'


def word(form, *morphs, status="", more=""):
    """Each morph is its type, form, gloss and category."""
    parts = "".join(
        f'<morph type="{kind}">{item("txt", text)}{item("gls", gloss)}{item("msa", tag)}</morph>'
        for kind, text, gloss, tag in map(str.split, morphs)
    )
    morphemes = f"<morphemes{status}>{parts}</morphemes>" if morphs else ""
    return f"<word>{item('txt', form)}{morphemes}{more}</word>"


def flextext(**texts):
    body = "\n  ".join(
        f"<interlinear-text>{item('title', title)}<paragraphs><paragraph><phrases><phrase>"
        f"<words>{words}</words></phrase></phrases></paragraph></paragraphs></interlinear-text>"
        for title, words in texts.items()
    )
    return f'<document version="2">\n  {body}\n</document>\n'


CHILDREN = word("watoto", "prefix wa- PL n:NC", "stem toto child n")
STOP = f"<word>{item('punct', '.')}</word>"
GUESSED = word(
    "nje",
    "stem nje outside adv",
    status=' analysisStatus="guess"',
    more=item("gls", "outside", ' analysisStatus="guess"') + item("pos", "adv"),
)
LIFT = "<lift>{}</lift>".format(
    "".join(
        f'<entry><lexical-unit><form lang="sw"><text>{form}</text></form></lexical-unit>'
        f'<trait name="morph-type" value="{kind}"/><sense><grammatical-info value="{tag}"/>'
        f'<gloss lang="en"><text>{gloss}</text></gloss></sense></entry>'
        for form, kind, tag, gloss in [
            ("toto", "bound root", "Noun", "child"),
            ("mvua", "stem", "Noun", "rain"),
            ("cheza", "stem", "Verb", "play"),
        ]
    )
)


def elan(path, constraint="Symbolic_Subdivision", words=True):
    """Written by another program, with the categories under the morphemes."""
    file = pympi.Eaf()
    file.add_linked_file("/home/someone/talk.wav")
    file.add_linguistic_type("parts", constraint, constraint == "Included_In")
    file.add_linguistic_type("beside", "Symbolic_Association", False)
    file.rename_tier("default", "tx")
    file.add_annotation("tx", 1000, 3000, "evlerde kaldık")
    file.add_tier("word", "parts", "tx")
    file.add_tier("mb", "parts", "word")
    file.add_tier("ps", "beside", "mb" if words else "word")

    def add(tier, parent, value, previous=None):
        name = file.generate_annotation_id()
        file.tiers[tier][1][name] = parent, value, previous, None
        return name

    (whole,), last = file.tiers["tx"][0], None
    analyses = {"evlerde": "ev/n -ler/sfx -de/sfx", "kaldık": "kal/v -dık/sfx"} if words else {}
    for form, morphs in analyses.items():
        last, part = add("word", whole, form, last), None
        for morph, tag in (each.split("/") for each in morphs.split()):
            add("ps", part := add("mb", last, morph, part), tag)
    file.to_file(path)
    return path


def read(path, **options):
    return list(CorpusFile(path, Options(**options)))


def tags(sentences):
    return [word[:3] for sentence in sentences for word in sentence.words(UPOS)]


def test_a_flex_word_takes_the_category_of_its_stem(write):
    player = word("mchezaji", "stem cheza play v", "suffix -ji AGT v&gt;n")
    compound = word("<run>mwana</run>\n  <run>hewa</run>", "stem mwana child n", "root hewa fly v")
    file = CorpusFile(
        write("a.flextext", flextext(A=CHILDREN + player + compound + STOP)), Options()
    )
    (sentence,) = file
    assert [each[:2] for each in tags([sentence])] == [
        ("watoto", "n"),
        ("mchezaji", "v"),
        ("mwanahewa", ""),
        (".", "PUNCT"),
    ]
    assert morphemes_of(sentence.rows[0]) == [("wa", "PL"), ("toto", "child")]
    assert "stems differ" in file.account.warnings[0]


def test_a_guess_is_a_suggestion_and_a_correction_lifts_all_its_marks(write, tmp_path):
    sentences, out = read(write("a.flextext", flextext(A=GUESSED))), tmp_path / "out.flextext"
    assert tags(sentences) == [("nje", "adv", Source.SUGGESTED)]
    set_tag(sentences[0].rows[0], UPOS, "n", Source.IMPORTED)
    writing.write(out, sentences, UPOS)
    assert "analysisStatus" not in out.read_text("utf-8")
    assert tags(read(out)) == [("nje", "n", Source.IMPORTED)]


def test_a_new_category_gets_the_gloss_that_flex_needs_and_punctuation_gets_none(write, tmp_path):
    sentences, notes = read(write("a.flextext", flextext(A=CHILDREN + STOP))), []
    for row in sentences[0].rows:
        set_tag(row, UPOS, "post", Source.IMPORTED)
    writing.write(out := tmp_path / "out.flextext", sentences, UPOS, tell=notes.append)
    added = item("gls", "***") + item("pos", "post")
    assert out.read_text("utf-8") == flextext(
        A=CHILDREN.replace("</word>", added) + "</word>" + STOP
    )
    assert "***: 1" in " ".join(notes)
    assert "punctuation, which will not arrive in FLEx: 1" in " ".join(notes)


@pytest.mark.parametrize("together", [True, False], ids=["in a folder", "dictionary first"])
def test_a_project_takes_the_language_titles_categories_and_dictionary(
    run, write, tmp_path, together
):
    source = write("texts.flextext", flextext(Watoto=CHILDREN + STOP, Nje=GUESSED))
    write("words.lift", LIFT)
    run("new", "p")
    run(*(["import", "p", "."] if together else ["lexicon", "p", "words.lift"]))
    if not together:
        run("import", "p", source)
    with Project(tmp_path / "p") as project:
        assert [each.name for each in project.outline.documents] == ["Watoto", "Nje"]
        assert project.language.code == ("sw" if together else "default")
        assert (project.tagset["n"].description, project.tagset["n"].upos) == ("Noun", "NOUN")
        assert lexicons.readings(project, "mvua") == {"n": "mvua"}
        assert lexicons.readings(project, "toto") == {}
        assert lexicons.stems(project)["toto"] == [("n", "toto", "child")]
        assert lexicons.stems(project)["cheza"] == [("v", "cheza", "play")]
    run("export", "p", "back.flextext")
    assert (tmp_path / "back.flextext").read_bytes() == source.read_bytes()


def test_a_list_of_ranges_joins_a_dictionarys_names_to_the_texts_abbreviations(
    run, write, tmp_path
):
    write("words.lift", LIFT.replace("Noun", "Jina"))
    write(
        "words.lift-ranges",
        '<lift-ranges><range id="grammatical-info"><range-element id="Jina"><abbrev>'
        '<form lang="en"><text>n</text></form></abbrev></range-element></range></lift-ranges>',
    )
    run("new", "p")
    run("import", "p", "words.lift", "words.lift-ranges", write("a.flextext", flextext(A=CHILDREN)))
    with Project(tmp_path / "p") as project:
        assert lexicons.readings(project, "mvua") == {"n": "mvua"}


@pytest.mark.parametrize("named", [{}, {"word_column": "word", "tag_column": "ps"}])
def test_an_elan_correction_goes_to_the_stem_and_leaves_the_affixes(tmp_path, named):
    sentences = read(elan(tmp_path / "a.eaf"), **named)
    assert [each[:2] for each in tags(sentences)] == [("evlerde", "n"), ("kaldık", "v")]
    set_tag(sentences[0].rows[0], UPOS, "adv", Source.SUGGESTED)
    writing.write(out := tmp_path / "out.eaf", sentences, UPOS)
    values = [each[1] for each in pympi.Eaf(out).tiers["ps"][1].values()]
    assert values == ["adv", "sfx", "sfx", "v", "sfx"]
    assert tags(read(out, **named)) == tags(sentences)


def test_words_on_an_included_in_tier_get_times(tmp_path):
    sentences = read(elan(tmp_path / "a.eaf", "Included_In", words=False))
    set_tag(sentences[0].rows[0], UPOS, "n", Source.IMPORTED)
    writing.write(out := tmp_path / "out.eaf", sentences, UPOS)
    assert pympi.Eaf(out).get_annotation_data_for_tier("word") == [
        (1000, 2000, "evlerde"),
        (2000, 3000, "kaldık"),
    ]


def test_times_morphemes_and_guids_survive_from_elan_to_flex_and_back(run, tmp_path):
    run("new", "p", "--language", "tr")
    run("import", "p", elan(tmp_path / "a.eaf"))
    exports = []
    for _ in range(2):
        run("export", "p", "out.flextext")
        exports.append((tmp_path / "out.flextext").read_text("utf-8"))
    assert exports[0] == exports[1]
    for part in ("<interlinear-text guid=", 'lang="tr" vernacular', 'location="talk.wav"'):
        assert part in exports[0]
    assert "made up" not in run("convert", "out.flextext", "back.eaf").err
    back = pympi.Eaf(tmp_path / "back.eaf")
    assert back.get_annotation_data_for_tier("text") == [(1000, 3000, "evlerde kaldık")]
    (sentence,) = read(tmp_path / "back.eaf")
    assert [form for form, _ in morphemes_of(sentence.rows[0])] == ["ev", "ler", "de"]


def test_made_up_times_open_in_pympi_and_are_not_read_back_as_real(run, write, tmp_path):
    run("convert", write("a.txt", "mi/PRON waka/VERB\n"), "out.eaf")
    assert [each[1] for each in pympi.Eaf(tmp_path / "out.eaf").tiers["pos"][1].values()] == [
        "PRON",
        "VERB",
    ]
    assert recording.span_of(read(tmp_path / "out.eaf")[0]) is None


def test_split_and_joined_sentences_share_their_time_and_keep_one_parallel_id(tmp_path):
    (sentence,) = read(elan(tmp_path / "a.eaf"))
    first, second = (half.sentence for half in editing.split_sentence(sentence, 1, "b"))
    assert [recording.span_of(each) for each in (first, second)] == [(1000, 2000), (2000, 3000)]
    first.set_comment("parallel_id", "pud/1")
    second.set_comment("parallel_id", "pud/2")
    joined = editing.join_sentences(first, second).sentence
    assert joined.comments == [*sentence.comments, "# parallel_id = pud/1"]
