"""Every text is translated, and a Latvian job speaks Latvian wherever it runs."""

import ast
import re
from collections import Counter
from functools import cache

import pandas as pd
import pytest
import yaml

import orgbalt_geo
from orgbalt_geo.common import i18n, problems
from orgbalt_geo.common.errors import InputError
from orgbalt_geo.engine import Engine
from orgbalt_geo.inputs.formats import text_files
from orgbalt_geo.parameters import edits
from scripts import translations
from tests.support import ROOT

TRANSLATED = i18n.LANGUAGES[1:]
BLANK = re.compile(r"\{\{|\}\}|\{\w*(?:[!:][^{} ]+)?\}")
SHOWING_CALLS = ("InputError", "refuse", "refuse_row", "say", "add", "heading", "subheading")
ENGLISH = re.compile(r"\b(the|and|of|is|are|with|it|for|row|stands?|Warnings|Assumptions)\b")


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_text_has_a_translation(language):
    assert [text.english for text in translations.missing(language)] == []


@pytest.mark.parametrize("language", TRANSLATED)
def test_no_entry_is_unused_or_given_twice(language):
    counts = Counter(key for _, key, _ in translations.entries(language))
    assert [key for key, count in counts.items() if count > 1] == []
    assert translations.unused(language) == []


@pytest.mark.parametrize("language", TRANSLATED)
def test_translations_keep_their_blanks(language):
    changed = [
        form
        for _, _, entry in translations.entries(language)
        for form in translations.forms(entry.string)
        if set(BLANK.findall(form)) != set(BLANK.findall(translations.forms(entry.id)[-1]))
    ]
    assert changed == []


@pytest.mark.parametrize("language", TRANSLATED)
def test_plurals_are_found_by_the_texts_in_the_code(language):
    plurals = {
        key: entry.id[1] for _, key, entry in translations.entries(language) if entry.pluralizable
    }
    wanted = {key: text.plural for key, text in translations.texts().items() if text.plural}
    assert wanted.items() <= plurals.items()


@cache
def syntax_trees():
    return {path: ast.parse(path.read_text(encoding="utf-8")) for path in translations.modules()}


def called(node):
    function = getattr(node, "func", None)
    return getattr(function, "id", "") or getattr(function, "attr", "")


def test_babel_finds_every_marked_text():
    """It reads tokens, and can miss a call that lies deep within another's arguments."""
    marked = {
        (None, text.value.strip())
        for tree in syntax_trees().values()
        for call in ast.walk(tree)
        if called(call) in translations.KEYWORDS
        for text in (call.args[1:] if called(call) == "Kind" else call.args[:1])
        if isinstance(text, ast.Constant) and text.value
    }
    assert marked - set(translations.texts()) == set()


def test_a_kind_of_problem_has_texts_that_babel_can_read():
    put_together = [
        f"{path.name}, line {call.lineno}"
        for path, tree in syntax_trees().items()
        for call in ast.walk(tree)
        if called(call) == "Kind"
        if any(isinstance(text, ast.JoinedStr | ast.BinOp) for text in call.args)
    ]
    assert put_together == []


def test_calls_fill_the_blanks_of_their_texts():
    wrong = []
    for tree in syntax_trees().values():
        for call in ast.walk(tree):
            if called(call) == "tr" and isinstance(call.args[0], ast.Constant):
                text = call.args[0].value
                blanks = set(re.findall(r"\{(\w+)(?:[!:][^{} ]+)?\}", text))
                if blanks != {keyword.arg for keyword in call.keywords}:
                    wrong.append(text)
    assert wrong == []


def test_no_message_goes_past_the_translations():
    def has_words(node):
        parts = node.values if isinstance(node, ast.JoinedStr) else [node]
        texts = [part.value for part in parts if isinstance(part, ast.Constant)]
        return any(re.search(r"[A-Za-z]{2} [a-z]{2}", str(text)) for text in texts)

    bare = [
        f"{path.name}, line {call.lineno}"
        for path, tree in syntax_trees().items()
        for call in ast.walk(tree)
        if called(call) in SHOWING_CALLS
        if any(map(has_words, call.args))
    ]
    assert bare == []


@pytest.mark.parametrize(
    ("count", "english", "latvian"),
    [
        (1, "1 stand", "1 nogabals"),
        (2, "2 stands", "2 nogabali"),
        (11, "11 stands", "11 nogabali"),
        (1021, "1,021 stands", "1\u00a0021 nogabals"),
    ],
)
def test_an_extent_has_the_right_plural_and_marks(count, english, latvian):
    rows = pd.DataFrame({"stands": [count], "area_ha": [5.25001]})
    with i18n.use_language("lv"):
        assert problems.extent(rows) == f"{latvian}, 5,3 ha"
    assert problems.extent(rows) == f"{english}, 5.3 ha"


@pytest.mark.parametrize(
    ("lines", "told"),
    [
        ("years: 0", '4. rinda: "years" ir "0": jābūt vismaz 1. Izlabojiet to.'),
        ("years: daudz", "jābūt veselam skaitlim"),
        ("on_invalid: x", "jābūt 'stop' vai 'skip'"),
        ("yeers: 5", 'nezināma atslēga "yeers". Vai domājāt "years"?'),
        ("name: a: b", "4. rinda: nav derīgs YAML: šeit nedrīkst būt kols ar vērtību."),
        ("years: 5", "nav.csv: tāda faila nav."),
    ],
)
def test_faults_of_a_job_file_are_told_in_its_language(cli, tmp_path, lines, told):
    job = tmp_path / "job.yaml"
    job.write_text(f"job: projection\nLanguage: 'LV'\nstands: nav.csv\n{lines}\nstart_year: 2026\n")
    result = cli("check", job)
    assert result.status == 2 and told in result.err
    assert i18n.current_language() == "en"


def test_problems_are_told_in_latvian_and_listed_in_english(tmp_path):
    (tmp_path / "a.csv").write_text("stand_id,area_ha,species,age,soil\n7,2.5,pine,x,mineral\n")
    job = {"job": "projection", "language": "lv", "start_year": 2026, "stands": tmp_path / "a.csv"}
    with pytest.raises(InputError) as raised:
        orgbalt_geo.run(job)
    assert 'a.csv, kolonna "age": nav skaitlis' in str(raised.value)
    assert "x (1 nogabals, 2,5 ha). Skatiet: 7 (2. rinda)." in str(raised.value)
    assert not ENGLISH.search(str(raised.value))
    assert "Not a number, or an ambiguous one" in set(raised.value.problems["cause"])


def test_a_worker_process_speaks_the_language_of_the_job(tmp_path):
    with (
        i18n.use_language("lv"),
        Engine(tmp_path, 2, None, False) as engine,
        pytest.raises(InputError, match="tāda faila nav"),
    ):
        engine.map("Reading", text_files.read_text, tmp_path / "absent", [1, 2])


def test_a_run_and_its_explanation_are_in_latvian(cli, tmp_path):
    job = yaml.safe_load((ROOT / "configs/gain_loss.yaml").read_text(encoding="utf-8"))
    job |= {"language": "lv", "name": "", "strata": str(ROOT / "configs" / job["strata"])}
    (tmp_path / "job.yaml").write_text(yaml.safe_dump(job))
    printed = cli("run", tmp_path / "job.yaml", "--no-report").out
    explained = cli("explain", tmp_path / "job_results", "Example 1").out
    assert "Rezultāti ir mapē" in printed and "Platība, ha" in explained
    assert not ENGLISH.search((printed + explained).replace(str(tmp_path), ""))


def test_a_translated_job_file_has_the_same_settings(cli):
    stands = yaml.safe_load((ROOT / "configs/wind_farm.yaml").read_text(encoding="utf-8"))
    path = ROOT / "configs" / stands["stands"]
    english, latvian = (
        yaml.safe_load(cli("init", path, "--footprint", path, "--language", language).out)
        for language in ("en", "lv")
    )
    assert latvian["name"].startswith("Vēja parks")
    assert latvian | {"name": english["name"], "language": "en"} == english


def test_the_comments_of_a_latvian_job_file_are_in_latvian(cli):
    path = ROOT / "sample_data/landscape/land/stands.gpkg"
    printed = cli("init", path, "--footprint", path, "--language", "lv").out
    assert not ENGLISH.search("".join(re.findall(r"(?m)^# .*\n", printed)))


def test_the_source_of_a_changed_parameter_is_translated_in_parts():
    source = edits.overridden_source("value", edits.EDITED.format(file="gwp.csv"))
    assert edits.translate_source(source, "en") == source
    assert edits.translate_source(source, "lv") == (
        "value ir noteikts uzdevuma failā. Iepriekš: Lietotājs mainījis failā gwp.csv"
    )


def test_a_new_language_starts_with_every_text(monkeypatch, tmp_path):
    wanted = set(translations.texts())
    assert {("sheet", "summary"), ("sheet", "growth_table")} <= wanted
    monkeypatch.setattr(translations, "LOCALE", tmp_path)
    translations.add_missing("et")
    assert {key for _, key, _ in translations.entries("et")} == wanted
