"""Choose which of the author's texts go into a new report, and say what became of each."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from orgbalt_geo.common.errors import InputError
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.jobs import DocumentKeys, Job
from orgbalt_geo.outputs.folder import TEXT_FILES, WAITING_TEXT, EarlierResults
from orgbalt_geo.outputs.report.blocks import Gap
from orgbalt_geo.outputs.report.document import Document
from orgbalt_geo.outputs.report.word import template, typed, writing
from orgbalt_geo.outputs.report.word.typed import Typed

GAP_TITLES = {
    "location": gettext_noop("Location"),
    "client": gettext_noop("Client"),
    "author": gettext_noop("Author"),
    "description": gettext_noop("Description of the project"),
    "data": gettext_noop("Origin of the data"),
    "offsets": gettext_noop("Securing the offsets"),
    "significance": gettext_noop("Significance of the effect"),
    "resilience": gettext_noop("Resilience to climate change"),
    "monitoring": gettext_noop("Monitoring"),
    "conclusions": gettext_noop("Conclusions"),
}


class Carried(NamedTuple):
    texts: dict[str, Typed]  # for the new report's gaps, by name
    messages: list[str]


def carry(
    earlier: Sequence[EarlierResults], gaps: Sequence[Gap], job: Job, folder: Path
) -> Carried:
    """The texts for `gaps`, each from the first of `earlier` that has one.

    A text whose gap is not among them is saved in `folder`, where the next run finds it.
    """
    messages: list[str] = []
    texts: dict[str, Typed] = {}
    origins: dict[str, Path] = {}
    for results in earlier:
        for file in TEXT_FILES:
            shown = results.shown / file
            for name, text in _read(results.folder / file, shown, gaps, texts, messages).items():
                if name not in texts:
                    texts[name], origins[name] = text, shown
                elif text.plain() != texts[name].plain():
                    messages.append(
                        tr(
                            '{file} has another text for "{gap}". It was not taken, as that of '
                            "{later} counts as the later work.",
                            file=shown,
                            gap=_title(name),
                            later=origins[name],
                        )
                    )
    placed = {gap.name: texts[gap.name] for gap in gaps if gap.name in texts}
    given = job.document.model_dump()
    waiting = {
        name: text
        for name, text in texts.items()
        if name not in placed and text.plain() != [given.get(name)]
    }
    if waiting:
        _save_waiting(waiting, job.language, folder / WAITING_TEXT)
    told = _carried_messages({name: origins[name] for name in placed})
    told += [_waiting_message(name, bool(given.get(name))) for name in waiting]
    return Carried(placed, told + messages)


def _title(name: str) -> str:
    return tr(GAP_TITLES[name]) if name in GAP_TITLES else name


def _read(
    path: Path, shown: Path, gaps: Sequence[Gap], taken: Collection[str], messages: list[str]
) -> dict[str, Typed]:
    """The gaps of a file that have text.

    What can't be carried is added to `messages`, but for the gaps whose text is `taken` already.
    """
    if not path.is_file():
        return {}
    try:
        found = typed.read(path, [gap.text for gap in gaps])
    except (InputError, OSError, *template.DAMAGE):
        messages.append(
            tr(
                "Warning: no text was carried from {file}. It is damaged or unreadable, has a "
                "password or macros, or holds over {limit} MB. Copy your text by hand, from the "
                "kept copy if the file was replaced.",
                file=shown,
                limit=template.MAX_UNPACKED_MB,
            )
        )
        return {}
    if not found:
        messages.append(
            tr(
                "Warning: no gaps were found in {file}. If you typed text there, copy it by hand, "
                "from the kept copy if the file was replaced.",
                file=shown,
            )
        )
    for name, text in found.items():
        if name in taken:
            continue
        if text is None:
            messages.append(
                tr(
                    'Warning: the gap "{gap}" was not found in {file}, as the text around it has '
                    "changed too much. If you typed text there, copy it by hand, from the kept "
                    "copy if the file was replaced.",
                    gap=_title(name),
                    file=shown,
                )
            )
        elif text.changes:
            messages.append(
                tr(
                    'In "{gap}" from {file}, {changes}. The original is in that file, or in the '
                    "kept copy if the file was replaced.",
                    gap=_title(name),
                    file=shown,
                    changes="; ".join(map(tr, sorted(text.changes))),
                )
            )
    return {name: text for name, text in found.items() if text and len(text.body)}


def _carried_messages(origins: dict[str, Path]) -> list[str]:
    return [
        tr(
            "Your text was carried from {file} into the new report: {gaps}. Check it, as it may "
            "state figures of the earlier version.",
            file=file,
            gaps=", ".join(f'"{_title(name)}"' for name in origins if origins[name] == file),
        )
        for file in dict.fromkeys(origins.values())
    ]


def _waiting_message(name: str, is_given: bool) -> str:
    if is_given:
        return tr(
            'The job gives "document.{key}", which takes the place of the text that you typed '
            'for "{gap}". That text is saved in {file}, and returns if you remove the key.',
            key=name,
            gap=_title(name),
            file=WAITING_TEXT,
        )
    return tr(
        'This run has no gap for your text on "{gap}". It is saved in {file}, and returns with '
        "the next report that has the gap.",
        gap=_title(name),
        file=WAITING_TEXT,
    )


def _save_waiting(texts: dict[str, Typed], language: str, path: Path) -> None:
    doc = Document(language, "", tr("Text that has no place in the report"))
    for name in texts:
        doc.unnumbered(_title(name))
        doc.say(Gap(name, ""))
    doc.say(tr("Delete this file if you don't need its text."), "small")
    writing.write(doc, {}, DocumentKeys(), path, texts)
