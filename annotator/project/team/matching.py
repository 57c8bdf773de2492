"""Giving a file's documents and words the identities that they have in the project.

A copy or a handout has them already. A corpus file and an unrelated project are matched by their
text. A file from format 2 got its identities when it was converted, from the earliest version of
each sentence that it had, so its sentences are looked for among all that the project ever had.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace

from annotator.corpus.alignment import Named, align, same_words
from annotator.project.storage import facts, versions, word_ids
from annotator.project.storage.versions import ORIGINAL
from annotator.project.team.lines import Line, ids_of, words
from annotator.project.team.work import Work

_LEAST_SHARE = 0.6
"""Of a sentence's words, so many must be found to recognise it."""


def by_text(work: Work, ours: Work, documents: Collection[int]) -> tuple[Work, list[str]]:
    """The work with the sentences of these documents as ours. Also a line for each that is not."""
    if not (indices := [n for n, line in enumerate(work.lines) if line.document in documents]):
        return work, []
    free = [line for line in ours.lines if line.document not in work.documents]
    hosts = _in_same_files(work, indices, ours, free)
    taken = {line.packed_ids for line in hosts.values()}
    free = [line for line in free if line.packed_ids not in taken]
    rest = [index for index in indices if index not in hosts]
    found = align(_named(free if rest else []), _named([work.lines[index] for index in rest]))
    hosts |= {rest[theirs]: free[own] for own, theirs in found.pairs}
    retokenized = {rest[index] for index in found.retokenized}
    skipped = [
        work.left_out(index, index in retokenized)
        for index in indices
        if index not in hosts and (work.is_plain or _says_anything(work.lines[index]))
    ]
    lines = [line for line in work.lines if line.document not in documents]
    kept = dict(work.versions) if lines else {}
    for index in indices:
        line = work.lines[index]
        for word in line.ids:
            kept.pop(word, None)
        if host := hosts.get(index):
            lines.append(
                replace(line, document=host.document, place=host.place, packed_ids=host.packed_ids)
            )
            for old, new in zip(line.ids, host.ids, strict=True):
                if old in work.versions:
                    kept[new] = _rekeyed(work.versions[old], new, None)
    return replace(work, lines=lines, versions=kept), skipped


def _says_anything(line: Line) -> bool:
    return (line.opinions, line.marks) != ("[]", "[]")


def _named(lines: list[Line]) -> list[Named]:
    return [Named(line.sentence().comment("sent_id"), line.forms) for line in lines]


def _in_same_files(work: Work, indices: list[int], ours: Work, free: list[Line]) -> dict[int, Line]:
    """Where both imported one file, its sentences have the same places, and we may have edited."""
    candidates = {line.document for line in free}
    by_digest = {each.digest: id_ for id_, each in ours.documents.items() if id_ in candidates}
    same = {id_: by_digest.get(each.digest) for id_, each in work.documents.items()}
    if not any(same.values()):
        return {}
    known, found = _by_place(_ever_had(ours)), {}
    for index in indices:
        line = work.lines[index]
        if host := known.get((same.get(line.document) or 0, line.place, line.joined_forms)):
            found[index] = host
    return found


def _past_lines(work: Work, only_first: bool) -> list[Line]:
    """Each in the document where one of its words now is. A deleted one may be in none."""
    lines: list[Line] = [
        each.value
        for own in work.edited_texts().values()
        for each in own
        if each.value and (each.id == ORIGINAL or not only_first)
    ]
    wanted = set(ids_of(lines))
    now_in = {
        word: line.document
        for line in (work.lines if wanted else ())
        for word in wanted.intersection(line.ids)
    }
    return [
        replace(line, document=next(filter(None, map(now_in.get, line.ids)), 0)) for line in lines
    ]


def _ever_had(ours: Work) -> list[Line]:
    return [*_past_lines(ours, only_first=False), *ours.lines]


def _by_place(lines: list[Line]) -> dict[tuple[int, str, str], Line]:
    return {(line.document, line.place, line.joined_forms): line for line in lines}


def with_our_ids(work: Work, ours: Work) -> Work:
    """For the documents that both have, where the file came from format 2."""
    edited = work.edited_texts()
    present = {line.packed_ids for line in ours.lines}
    firsts = [
        line for line in work.lines if line.packed_ids not in present and line.ids[0] not in edited
    ]
    firsts += [line for line in _past_lines(work, True) if line.packed_ids not in present]
    if not (firsts := [line for line in firsts if line.document in {0, *ours.documents}]):
        return work
    every, aliases, unknown = _ever_had(ours), dict[int, int](), []
    known, had = _by_place(every), {line.packed_ids for line in every}
    for line in (each for each in firsts if each.packed_ids not in had):
        # Of a deleted sentence, the document is not known.
        documents = [line.document, 0] if line.document else [0, *work.documents]
        hosts = (known.get((each, line.place, line.joined_forms)) for each in documents)
        if host := next(filter(None, hosts), None):
            aliases.update(zip(line.ids, host.ids, strict=True))
        else:
            unknown.append(line)
    if unknown and not ours.person:
        taken = {*aliases.values(), *ids_of(work.lines), *ids_of(firsts)}
        aliases |= _by_neighbourhood(unknown, ours, taken)
    aliases = {old: new for old, new in aliases.items() if old != new}
    return _with_aliases(work, aliases) if aliases else work


def _by_neighbourhood(unknown: list[Line], ours: Work, taken: set[int]) -> dict[int, int]:
    """Our undo history no longer reached back to these when it was converted. Their words are
    looked for among those of ours at that place which the file does not know.
    """
    by_document: dict[int, list[Line]] = defaultdict(list)
    for line in ours.lines:
        by_document[line.document].append(line)
    aliases = dict[int, int]()
    for line in unknown:
        own = by_document[line.document]
        first = max(bisect_right(own, line.place, key=lambda each: each.place) - 1, 0)
        near = own[first : bisect_right(own, line.place[:8] + "g", key=lambda each: each.place)]
        there = set(ids_of(near))
        old = [pair for pair in zip(line.ids, line.forms, strict=True) if pair[0] not in there]
        new = [pair for pair in zip(ids_of(near), words(near), strict=True) if pair[0] not in taken]
        # A sentence that was joined to the one before comes last in it, so match from the end.
        old, new = old[::-1], new[::-1]
        pairs = same_words([form for _, form in old], [form for _, form in new], retyped=False)
        if len(line.ids) - len(old) + len(pairs) >= _LEAST_SHARE * len(line.ids):
            aliases |= {old[theirs][0]: new[mine][0] for theirs, mine in pairs.items()}
            taken.update(new[mine][0] for mine in pairs.values())
    return aliases


def _renumbered(packed: str, aliases: Mapping[int, int]) -> str:
    return word_ids.packed(aliases.get(word, word) for word in word_ids.unpacked(packed))


def _rekeyed(
    own: Mapping[str, str], word: int, aliases: Mapping[int, int] | None
) -> dict[str, str]:
    """A word's versions under another identity. With no `aliases`, those of the text go."""
    found = {}
    for key, packed in own.items():
        if facts.parts(key)[1] == facts.TEXT:
            if aliases is None:
                continue
            texts = versions.unpacked(packed)
            for text in (each.value for each in texts if each.value):
                text[1] = _renumbered(text[1], aliases)
            packed = versions.packed(texts)
        found[f"{word:x} {key.partition(' ')[2]}"] = packed
    return found


def _with_aliases(work: Work, aliases: Mapping[int, int]) -> Work:
    lines = [replace(line, packed_ids=_renumbered(line.packed_ids, aliases)) for line in work.lines]
    moved = {
        word and aliases.get(word, word): (
            _rekeyed(own, aliases.get(word, word), aliases) if word else own
        )
        for word, own in work.versions.items()
    }
    return replace(work, lines=lines, versions=moved)
