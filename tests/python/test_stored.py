"""Exporting and verifying from Python."""
import h5py
import numpy as np
import pytest
from PIL import Image

import built  # noqa: F401
import ifsfit
from study.studies import TINY, write_study


def test_a_stored_run_has_its_code_and_is_exported_and_verified(fern, tmp_path):
    pixels = np.array(Image.open(fern).convert("RGB"))[10:]
    pixels[(pixels == 255).all(axis=2)] = 250, 240, 230
    Image.fromarray(pixels).save(tmp_path / "wide.png")
    study = write_study(tmp_path / "study.toml", ["wide.png"], 3, TINY)
    assert ifsfit.main(["study", study, "-o", tmp_path / "out"]) == 0
    results = ifsfit.load(tmp_path / "out")
    run = results.summary["id"][1]
    code, fitted = results.code(run), ifsfit.fit(pixels, seed=2, settings=TINY)
    assert (code.canvas, code.background) == ((120, 110), (250, 240, 230))
    assert (ifsfit.render(code) == ifsfit.render(fitted)).all()

    ifsfit.export(tmp_path / "out", tmp_path / "run", run)
    assert (ifsfit.read_code(tmp_path / "run/code.json").code == fitted.code).all()
    ifsfit.export(tmp_path / "out/results.h5", tmp_path / "whole")
    assert (tmp_path / "whole/wide.png").read_bytes() == (tmp_path / "wide.png").read_bytes()
    with pytest.raises(ifsfit.InputError, match="overwrite"):
        ifsfit.export(tmp_path / "out", tmp_path / "whole")

    checked = ifsfit.verify(tmp_path / "out", None)
    assert checked and checked.same == list(results.summary["id"])
    with h5py.File(tmp_path / "run/results.h5", "r+") as file:
        file["runs"][run]["colors"][0] = 1, 2, 3
    checked = ifsfit.verify(tmp_path / "run")
    assert not checked and checked.different == {run: "in colors"}
