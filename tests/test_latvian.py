"""The Latvian keeps clear of the faults that a model found when it proofread the reports."""

import re

from scripts import translations
from tests.support import ROOT

# Patterns, with stems where a word declines. ^ and $ are the ends of a translation.
FAULTY = (
    r"arī pirmajā gadā",
    r"produkti emisijas nesamazina",
    r"^Tas ir vidēji",
    r"ietekm\w+ pret apsaimniekot",
    r"Rindā \{scenario\}",
    r"šādos scenārijos: \{",
    r"novērstas vēl \{",
    r"nosusināšana ieskaitīta\b",
    r"datu avots ir \{",
    r"^(Sausa|Meliorēta|Sekli meliorēta)$",
    r"dabiski mitr",
    r"tāpēc tie ir ieteikumi",
    r"Piemēram izvēlēts",
    r"atpeln",
    r"no uzstādītās jaudas",
    r"apbūves platīb",
    r"kurinām\w+ koksn",
    r"periodā \{years\}",
    r"\{share\} simulāciju",
    r"gadījuma simulācij",
    r"ir par zemu",
    r"Katrs turbīnas laukums",
    r"noteiktas kārtulas",
    r"^Cēlonis$",
    r"aprēķina izcelsm",
    r"\} ha kūdras[,.]",
    r"Lielākais šķērslaukums",
    r"CO₂e",
)


def test_no_faulty_phrase_is_in_the_translations_or_the_walk_through():
    texts = [
        form
        for _, _, entry in translations.entries("lv")
        for form in translations.forms(entry.string)
    ]
    texts.append(" ".join((ROOT / "docs/walk-through.lv.md").read_text(encoding="utf-8").split()))
    faulty = re.compile("|".join(FAULTY), re.IGNORECASE)
    assert [(found[0], text[:80]) for text in texts if (found := faulty.search(text))] == []
