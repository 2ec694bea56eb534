"""What the tests in this folder share."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import docx
import pytest
from docx.oxml.ns import qn
from docx.text.run import Run

from orgbalt_geo.outputs.report.word import finding

AWKWARD = ["=1+1", "<b>T1", "$x^2$ {0}"]
NAME = "<script>alert(1)</script> & $co$"


def gap_blocks(file, name):
    """The paragraphs and tables of a gap, in a report that python-docx has opened."""
    return finding.places(file.element.body, {})[name].blocks


def type_into_gap(docx_path, name, text):
    """Select the gap's first line and type over it, which keeps the prompt's highlight."""
    file = docx.Document(docx_path)
    place = finding.places(file.element.body, {})[name]
    runs = place.blocks[0].findall(qn("w:r"))
    if place.has_label:
        runs = place.blocks[0].xpath("w:r[w:tab]/following-sibling::w:r")
    for run in runs[1:]:
        run.getparent().remove(run)
    Run(runs[0], file).text = text
    file.save(docx_path)


def save_with_libreoffice(docx_path):
    """Have LibreOffice open the file and save it again. Without it, the test is skipped."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    with tempfile.TemporaryDirectory() as folder:
        profile = f"-env:UserInstallation={(Path(folder) / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "docx", "--outdir", folder]
        subprocess.run([*command, docx_path], check=True, capture_output=True, timeout=180)
        shutil.copyfile(Path(folder) / Path(docx_path).name, docx_path)
