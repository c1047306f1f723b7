"""People touch a study while it lives: they move its files, edit it, and launch it again."""
import shutil
import tarfile

import h5py
import pytest
from PIL import Image, ImageOps

from program import ROOT, contents, ifsfit
from studies import (LONGER, TINY, as_options, ending, files, stamps, started, summary, wait_for,
                     write_study)


def ids(folder):
    return summary(folder / "results.h5")["id"]


def mask_of(picture, path, blank_rows=0):
    mask = Image.open(picture).convert("L").point(lambda shade: 255 * (shade > 250))
    mask.paste(255, (0, 0, mask.width, blank_rows))
    path.parent.mkdir(exist_ok=True)
    mask.save(path)


def test_an_id_follows_a_masks_content_and_not_its_path(fern, tmp_path):
    def run(mask, blank_rows):
        mask_of(fern, tmp_path / mask, blank_rows)
        study = write_study(tmp_path / "study.toml", [fern], 2, {**TINY, "image.mask": mask})
        return ifsfit("study", study, "-o", tmp_path).stderr, ids(tmp_path)

    first = run("mask.png", 0)[1]
    told, moved = run("masks/moved.png", 0)
    assert "0 of 2 runs to do" in told and moved == first
    ifsfit("fit", fern, "-o", tmp_path / "fit", "--mask", tmp_path / "mask.png", *as_options(TINY))
    assert ids(tmp_path / "fit") == first[:1]
    assert not set(run("mask.png", 40)[1]) & set(first)


@pytest.mark.parametrize("moved", [False, True])
def test_folders_whose_ids_hold_a_masks_path_resume(tmp_path, moved):
    with tarfile.open(ROOT / "tests/formats/masked-1.tar.gz") as archive:
        archive.extractall(tmp_path)
    begun = {path.name for kind in ("finished", "checkpoints")
             for path in files(tmp_path / "out", kind)}
    (fit,) = tmp_path.glob("fit/unfinished/checkpoints/*")
    told = ifsfit("fit", "t.png", "-o", "fit", "--config", "fit.toml", "--mask", "mask.png",
                  cwd=tmp_path).stderr
    assert "Resuming" in told and ids(tmp_path / "fit") == [fit.name]
    words = ["study", "study.toml", "-o", "out"]
    if moved:
        (tmp_path / "mask.png").rename(tmp_path / "moved.png")
        words += ["--set", "image.mask=moved.png"]
    assert "1 of 2 runs to do" in ifsfit(*words, cwd=tmp_path).stderr
    assert set(ids(tmp_path / "out")) == begun
    assert "0 of 2 runs to do" in ifsfit(*words, cwd=tmp_path).stderr


def test_the_stored_config_names_the_same_files_from_the_study_files_folder(fern, tmp_path):
    (tmp_path / "studies").mkdir()
    shutil.copy(fern, tmp_path / "other.png")
    mask_of(fern, tmp_path / "mask.png")
    write_study(tmp_path / "studies/study.toml", [fern], 1, TINY)
    ifsfit("study", "studies/study.toml", "-o", "out", "--set", "study.targets=other.png",
           "--set", "image.mask=mask.png", cwd=tmp_path)
    with h5py.File(tmp_path / "out/results.h5") as results:
        (tmp_path / "studies/again.toml").write_text(results.attrs["config"])
    ifsfit("study", tmp_path / "studies/again.toml", "-o", tmp_path / "again")
    assert ids(tmp_path / "again") == ids(tmp_path / "out")


def test_pictures_may_move_or_change_once_a_job_has_read_them(fern, tmp_path):
    ImageOps.mirror(Image.open(fern)).save(tmp_path / "mirrored.png")
    ImageOps.flip(Image.open(fern)).save(tmp_path / "flipped.png")
    study = write_study(tmp_path / "study.toml", [fern, "mirrored.png", "flipped.png"], 1, LONGER)
    ifsfit("study", study, "-o", tmp_path / "whole")
    with started("study", study, "-o", tmp_path, "--threads", 1) as job:
        wait_for(lambda: files(tmp_path, "running"))
        (tmp_path / "flipped.png").replace(tmp_path / "mirrored.png")
        assert ending(job)[0] == 0
    assert contents(tmp_path / "results.h5") == contents(tmp_path / "whole/results.h5")


@pytest.mark.parametrize("part", [[], ["--part", "1/2"]])
def test_a_launch_with_nothing_to_do_leaves_the_results_alone(fern, tmp_path, part):
    words = ["study", write_study(tmp_path / "study.toml", [fern], 3, TINY), "-o", tmp_path]
    first, before = ifsfit(*words).stdout, stamps([tmp_path / "results.h5"])
    again = ifsfit(*words, *part).stdout
    assert stamps(before) == before and (part or again == first)


def test_an_array_rescores_as_one_job_does(fern, tmp_path):
    picture = shutil.copy(fern, tmp_path / "a.png")
    study = write_study(tmp_path / "study.toml", ["*.png"], 2, TINY)
    for _ in range(2):
        for part in ("1/2", "2/2"):
            ifsfit("study", study, "-o", tmp_path / "array", "--part", part)
        picture = picture.rename(tmp_path / "b.png")
        shutil.copy(ROOT / "configs/codes/fern.json", tmp_path / "b.truth.json")
    ifsfit("study", study, "-o", tmp_path / "job")
    assert contents(tmp_path / "array/results.h5") == contents(tmp_path / "job/results.h5")
    assert min(summary(tmp_path / "array/results.h5")["map_error"]) > 0


def test_an_edit_between_parts_names_the_parts_that_must_run_again(fern, tmp_path):
    words = ["study", write_study(tmp_path / "study.toml", [fern], 3, TINY), "-o", tmp_path]
    for part in ("1/3", "2/3"):
        assert "warning" not in ifsfit(*words, "--part", part).stderr
    told = ifsfit(*words, "--part", "3/3", "--set", "study.seeds=4").stderr
    assert "now has 1 run to do in other parts (1)" in told


def test_a_merge_takes_every_finished_run_or_fails(fern, tmp_path):
    words = ["study", write_study(tmp_path / "study.toml", [fern], 2, TINY), "-o", tmp_path]
    ifsfit(*words, "--part", "1/2")
    files(tmp_path, "finished")[0].write_text("damaged")
    assert "is not written" in ifsfit(*words, "--part", "2/2", status=1).stderr
    assert not (tmp_path / "results.h5").exists()
