"""What the tests in this folder share."""

import io
import json
import zipfile

import orgbalt_geo
from orgbalt_geo.outputs import packs
from orgbalt_geo.outputs.explanation.stored import open_run
from orgbalt_geo.packing import making


def packed(job, name="pack.zip"):
    """Run a job file into the folder `out` beside it, and pack that."""
    orgbalt_geo.run(job, job.parent / "out")
    made = making.make(open_run(job.parent / "out"), job.parent / name)
    return job.parent / name, made


def members(pack):
    with zipfile.ZipFile(pack) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(path, content):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in dict(content).items() if isinstance(content, dict) else content:
            archive.writestr(name, data)
    return path


def resealed(path, content):
    """A pack of these members, with a manifest that fits them."""
    manifest = packs.Manifest(**json.loads(content["manifest.json"]))
    packs.write(path, manifest, {n: data for n, data in content.items() if n != "manifest.json"})
    return path


def holding(content, words):
    """The members that hold the words, also within Word files and workbooks."""
    found = []
    for name, data in content.items():
        if data.startswith(b"PK\3\4"):
            found += [f"{name}/{inner}" for inner in holding(members(io.BytesIO(data)), words)]
        if words.encode() in data:
            found.append(name)
    return found
