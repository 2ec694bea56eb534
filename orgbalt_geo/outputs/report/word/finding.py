"""Find the gaps in a report that its author has edited.

Typing over a prompt deletes a bookmark around it. So the bookmarks are on the gap's neighbours,
and all that stands between them is the gap. Where a bookmark is missing, the neighbour is looked
up by its words, which report.html has as they were written.
"""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import lxml.html
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement

from orgbalt_geo.common import i18n
from orgbalt_geo.outputs.report.word import template

# Bookmarks, each followed by the gap's name. Word hides those that begin with an underscore.
BEFORE, LABEL, AFTER = "_gapfrom_", "_gapline_", "_gapto_"
GAP_NAME = re.compile(r"[a-z_]{1,30}")
OUR_HEADING_OR_CAPTION = re.compile(r"_(Toc|Ref)1\d{4}")  # Word's own have more digits
MIN_LIKENESS = 0.7  # of an edited paragraph to what was written
MAX_COMPARED_CHARACTERS = 400
# For a report.html that does not name its gaps.
NAMES_BY_PROMPT = {
    "Give the location": "location",
    "Name the client": "client",
    "Name the author": "author",
    "Describe the project: its purpose, its developer and its stage": "description",
    "Say who supplied these data, and when": "data",
    "Say who owns the offsets' land, and how its new use is secured": "offsets",
    "Add the author's conclusions": "conclusions",
    "Add the author's judgement of the impact's significance, and the measures to which the "
    "developer commits": "conclusions",
}


class Written(NamedTuple):
    """A gap as the run wrote it, with the words of its neighbours, the nearest first."""

    prompt: str
    before: list[str]
    after: list[str]
    is_on_cover: bool = False


class Place(NamedTuple):
    blocks: list[BaseOxmlElement]  # paragraphs and tables
    has_label: bool  # the first is a line of the title page
    is_certain: bool  # both of its nearest neighbours were found


def written_gaps(page: Path) -> dict[str, Written]:
    """The gaps of a report.html, by name. There are none if it can't be read."""
    try:
        if page.stat().st_size > template.MAX_UNPACKED_MB * 1e6:
            return {}
        text = re.sub(r'src="data:[^"]*"', "", page.read_text(encoding="utf-8"))
        root = lxml.html.document_fromstring(text)
    except (OSError, ValueError, lxml.etree.LxmlError):
        return {}
    names = {
        f"[{i18n.translate(prompt, language)}]": name
        for prompt, name in NAMES_BY_PROMPT.items()
        for language in ("en", "lv")
    }
    gaps = {}
    for block in root.xpath("//*[mark or @data-gap]"):
        prompt = block.findtext("mark", "")
        if name := block.get("data-gap") or names.get(prompt):
            before, after = (list(_neighbours(block, back)) for back in (True, False))
            gaps[name] = Written(prompt, before, after, block.tag == "dd")
    return gaps


def _neighbours(block: lxml.html.HtmlElement, back: bool) -> Iterator[str]:
    """The words of the next block, and of the one beyond it if the next is plain text."""
    for one in islice(block.itersiblings("*", preceding=back), 2):
        shown = one.xpath(".//tr" if back else ".//caption") or [one]
        words = "".join(part.text_content() for part in shown)
        yield re.sub(r"^[\d.]+ ", "", words) if one.tag in ("h2", "h3") else words
        if one.tag != "p":
            return


def places(body: BaseOxmlElement, written: dict[str, Written]) -> dict[str, Place | None]:
    """Where each gap of the report is, by name. None for one that can't be found."""
    blocks = list(body.iterchildren(qn("w:p"), qn("w:tbl"), qn("w:altChunk")))
    marks = _bookmarks(body, blocks)
    names = dict.fromkeys([*(mark.split("_", 2)[2] for mark in marks), *written])
    return {
        name: _place(name, blocks, marks, written.get(name, Written("", [], [])))
        for name in names
        if GAP_NAME.fullmatch(name)
    }


def _bookmarks(body: BaseOxmlElement, blocks: list[BaseOxmlElement]) -> dict[str, int]:
    """The number of the block in which each of our bookmarks is.

    Its end that is nearer to the gap counts, so a neighbour that was split stays outside.
    """
    numbers = {block: number for number, block in enumerate(blocks)}
    ends = {end.get(qn("w:id")): end for end in body.iter(qn("w:bookmarkEnd"))}
    found = {}
    for start in body.iter(qn("w:bookmarkStart")):
        name = start.get(qn("w:name"), "")
        if not name.startswith((BEFORE, LABEL, AFTER)):
            continue
        is_before = name.startswith(BEFORE)
        mark = ends.get(start.get(qn("w:id")), start) if is_before else start
        # Word may put either end between two paragraphs.
        around = [*mark.iterancestors(), *mark.itersiblings(preceding=is_before)]
        if holders := [numbers[one] for one in around if one in numbers]:
            found[name] = holders[0]
    return found


def _place(
    name: str, blocks: list[BaseOxmlElement], marks: dict[str, int], written: Written
) -> Place | None:
    has_label = LABEL + name in marks or (written.is_on_cover and BEFORE + name not in marks)
    start, end = marks.get((LABEL if has_label else BEFORE) + name), marks.get(AFTER + name)
    steps_back = steps_on = 0
    if start is None:
        start, steps_back = _most_like(written.before, blocks, range(end or len(blocks)), has_label)
    if start is not None and end is None:
        following = range(start + 1, len(blocks))
        end, steps_on = _most_like(written.after, blocks, following, has_label)
    if start is None or end is None or end <= start:
        return None
    if has_label and not blocks[start].xpath(".//w:r/w:tab"):
        return None
    first = start if has_label else start + 1
    inside = (mark for block in blocks[first:end] for mark in block.iter(qn("w:bookmarkStart")))
    if any(OUR_HEADING_OR_CAPTION.fullmatch(mark.get(qn("w:name"), "")) for mark in inside):
        return None  # a neighbour was moved, and the old figures between them are not the author's
    return Place(blocks[first:end], has_label, is_certain=not (steps_back or steps_on))


def _most_like(
    neighbours: list[str], blocks: list[BaseOxmlElement], among: range, by_label: bool
) -> tuple[int | None, int]:
    """The number of the block that is the nearest of `neighbours`, and how many were passed."""
    texts = {number: _comparable(_words(blocks[number], by_label)) for number in among}
    for passed, words in enumerate(neighbours):
        matcher, likeness = SequenceMatcher(b=_comparable(words), autojunk=False), {}
        for number, text in texts.items():
            matcher.set_seq1(text)
            if text and matcher.quick_ratio() >= MIN_LIKENESS:
                likeness[number] = matcher.ratio()
        if max(likeness.values(), default=0) >= MIN_LIKENESS:
            return max(likeness, key=likeness.__getitem__), passed
    return None, 0


def _words(block: BaseOxmlElement, only_label: bool) -> str:
    """The block's first words. A line of the contents has none, as it repeats a heading."""
    if any(link.get(qn("w:anchor"), "").startswith("_Toc") for link in block):
        return ""
    words = ""
    for part in islice(block.iter(qn("w:t"), qn("w:tab")), MAX_COMPARED_CHARACTERS):
        if only_label and words and part.tag == qn("w:tab"):
            break
        words += part.text or ""
    return words


def _comparable(words: str) -> str:
    return "".join(words.split())[:MAX_COMPARED_CHARACTERS]
