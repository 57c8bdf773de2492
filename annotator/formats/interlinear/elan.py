"""Reading ELAN's annotation files (.eaf)."""

import re
from collections.abc import Iterator

from annotator.corpus.language.tokenizer import LONGEST_RUN
from annotator.corpus.sentence import Sentence
from annotator.formats.account import Account
from annotator.formats.files import safe_xml
from annotator.formats.files.input_file import InputFile
from annotator.formats.fit import CERTAIN, Fit, by_extension
from annotator.formats.interlinear import stems
from annotator.formats.interlinear.elan_choice import SpeakerTiers, choose, names, options_for
from annotator.formats.interlinear.elan_tiers import Annotation, Tier, read_tiers
from annotator.formats.interlinear.utterances import Field, Token, Utterance, origin_of, sentences
from annotator.formats.options import Options
from annotator.wording import tr

NAME, ROOT = "eaf", "ANNOTATION_DOCUMENT"
MADE_UP_TIMES = "Tagloom, with made-up times"
"""The author of a file whose times fit no recording."""
_PAUSE = 500
"""In milliseconds: it ends a sentence where the words hang from no utterance."""


def fit(file: InputFile, options: Options) -> Fit:
    if safe_xml.root_name(file.head) == ROOT:
        return Fit(CERTAIN, tr("ELAN’s tiers"))
    return by_extension(file, ".eaf")


def read(file: InputFile, options: Options) -> Iterator[Sentence]:
    document = safe_xml.read_document(file)
    root = document.root
    if root.name != ROOT:
        raise file.error(tr("is not an ELAN annotation file."), root.line, "--format")
    roots = read_tiers(root, file.path)
    filled = (tier.plain_name for top in roots for tier in top.family() if tier.values)
    file.account.tiers = list(dict.fromkeys(filled))
    layouts = choose(roots, file.path, options)
    _give_account(file, roots, layouts)
    # The origin names the tiers, so that writing back never depends on a guess.
    chosen = options_for(layouts, options)
    found, media = utterances(layouts, file.account), root.find("HEADER/MEDIA_DESCRIPTOR")
    for utterance in found:
        utterance.media = media.get("MEDIA_URL") if media else ""
        if root.get("AUTHOR") == MADE_UP_TIMES:
            utterance.span = None
    return sentences(found, file, chosen, origin_of(file, chosen, document))


def _give_account(file: InputFile, roots: list[Tier], layouts: list[SpeakerTiers]) -> None:
    account, used = file.account, set[Tier | None]()
    account.words = tr("tier {0}").format(names(each.source for each in layouts))
    if tags := names(each.tags for each in layouts):
        account.tags = tr("tier {0}").format(tags)
    if any(each.has_tags_on_parts for each in layouts):
        account.tags = tr("{0}, by each word’s stem").format(account.tags)
    account.language = language_of(layouts[0].source)
    for each in layouts:
        used |= {each.source, each.text, *each.translations, *each.fields.values()}
        used |= {each.parts, *map(each.part_fields.get, ("tag", "gloss", "lemma"))}
        if each.words and not each.utterances:
            note = tr("The words of {0} hang from no utterances, so pauses end the sentences.")
            account.warn(note.format(names([each.words])))
        if each.source.role == "morpheme":
            note = tr("{0} seems to hold morphemes. For whole words, name their tier.")
            account.warn(note.format(names([each.source])))
        if (
            any(word.value.strip() for word in each.source.under.get(None, ()))
            and each.source.parent
        ):
            note = tr("Some annotations of {0} hang from nothing, and were left out.")
            account.warn(note.format(names([each.source])))
    if rest := names(t for root in roots for t in root.family() if t.values and t not in used):
        account.leave_out(tr("tier {0}, which an export to ELAN brings back").format(rest))


def utterances(layouts: list[SpeakerTiers], account: Account) -> list[Utterance]:
    """Of all the speakers, in the order in which they were spoken."""
    timed = [pair for layout in layouts for pair in _spoken(layout, account)]
    return [utterance for _, utterance in sorted(timed, key=lambda pair: pair[0])]


def _spoken(layout: SpeakerTiers, account: Account) -> Iterator[tuple[int, Utterance]]:
    speaker = layout.source.speaker
    if not layout.utterances:
        for run in _between_pauses(layout.source.annotations):
            line, tokens = run[0].element.line, _tokens(layout, run, account)
            span = run[0].start, run[-1].end
            yield run[0].start, Utterance(line, tokens=tokens, speaker=speaker, span=span)
        return
    languages = {tier: language_of(tier) for tier in layout.translations}
    for whole in (each for parts in layout.utterances.under.values() for each in parts):
        top = whole.described
        utterance = Utterance(
            whole.element.line,
            whole.element.start,
            layout.text.text_below(top) if layout.text else "",
            _tokens(layout, layout.words.below(whole), account) if layout.words else [],
            speaker,
            [(language, tier.text_below(top)) for tier, language in languages.items()],
            (whole.start, whole.end) if top.tier.is_timed else None,
        )
        yield whole.start, utterance


def _tokens(layout: SpeakerTiers, words: list[Annotation], account: Account) -> list[Token]:
    tokens = (_token(layout, word, account) for word in words)
    return [token for token in tokens if token.read(Field.FORM)]


def _token(layout: SpeakerTiers, word: Annotation, account: Account) -> Token:
    values = {name: tier.text_below(word, "+") for name, tier in layout.fields.items()}
    token = Token(values, word.element.start)
    if layout.parts:
        token.morphs = list(map(layout.morph, layout.parts.below(word)))
        if layout.has_tags_on_parts or not token.read(Field.TAG):
            values[Field.TAG] = stems.word_tag(token.morphs, word.element.line, account)
        if not token.read(Field.LEMMA):
            values[Field.LEMMA] = stems.word_lemma(token.morphs)
    return token


def _between_pauses(words: list[Annotation]) -> Iterator[list[Annotation]]:
    run: list[Annotation] = []
    for word in words:
        if run and (word.start - run[-1].end >= _PAUSE or len(run) >= LONGEST_RUN):
            yield run
            run = []
        run.append(word)
    if run:
        yield run


def language_of(tier: Tier) -> str:
    """The tier's own, or the end of a name such as `phrase-gls-en`."""
    ending = re.search(r"(?:gls|ft|translation|txt)[-_ ]([a-z]{2,3})$", tier.plain_name)
    return tier.element.get("LANG_REF") or (ending[1] if ending else "")
