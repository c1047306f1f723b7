"""Configuring on a system that lacks libraries, or has old ones."""
import hashlib
import shutil
import subprocess
import tarfile

import pytest

from program import ROOT


def cmake(*words):
    done = subprocess.run(["cmake", *map(str, words)], capture_output=True, text=True, timeout=240)
    return done.returncode, " ".join((done.stdout + done.stderr).split())


@pytest.fixture(scope="module")
def build(tmp_path_factory):
    return tmp_path_factory.mktemp("build")


def configure(build, *options):
    return cmake("-S", ROOT, "-B", build, "-U", "CMAKE_DISABLE_*", "-U", "OPENCV_*",
                 "-DIFSFIT_BUILD_PYTHON=OFF", f"-DIFSFIT_SOURCES={build / 'nothing'}", *options)


def test_a_missing_library_says_how_to_get_it(build):
    status, told = configure(build, "-DCMAKE_DISABLE_FIND_PACKAGE_hwy=ON")
    assert status == 1 and "hwy is not installed" in told and "-P cmake/Sources.cmake" in told


def opencv_headers(folder, major, minor):
    (folder / "opencv2/core").mkdir(parents=True)
    (folder / "opencv2/core/version.hpp").write_text(
        f"#define CV_VERSION_MAJOR    {major}\n#define CV_VERSION_MINOR    {minor}\n")
    return f"-DOPENCV_INCLUDE_DIR={folder}"


def test_an_old_library_is_refused_with_what_to_load(build, tmp_path):
    status, told = configure(build, opencv_headers(tmp_path, 3, 4))
    assert status == 1 and "but found 3.4: load such an OpenCV module" in told


def test_headers_of_one_opencv_are_not_mixed_with_libraries_of_another(build, tmp_path):
    status, told = configure(build, opencv_headers(tmp_path, 4, 99))
    assert status == 1 and "needs the OpenCV 4.99 of" in told and "CMAKE_PREFIX_PATH" in told


def test_a_missing_picture_library_leaves_out_only_its_format(build, tmp_path):
    status, told = configure(build, "-DCMAKE_DISABLE_FIND_PACKAGE_TIFF=ON")
    assert status == 0 and told.count("pictures are left out") == 1 and "TIFF pictures" in told
    unit = (build / "src/units/image.cpp").read_text()
    assert "tiff" not in unit and "jpeg.cpp" in unit and "left_out.cpp" in unit


FETCH = """
include("{root}/cmake/Sources.cmake")
ifsfit_pin(fmt fmt src/format.cc "file://{archive}" {checksum})
ifsfit_download(fmt "{folder}/fetched" trouble)
ifsfit_locate_source(fmt "{folder}/fetched" "{folder}/unpacked" root)
message("trouble: ${{trouble}}; root: ${{root}};")
"""


def test_a_download_is_used_only_with_the_pinned_checksum(tmp_path):
    archive = tmp_path / "v1.2.tar.gz"
    with tarfile.open(archive, "w:gz") as file:
        file.add(__file__, "fmt-1.2/src/format.cc")

    def fetch(checksum):
        (tmp_path / "fetch.cmake").write_text(
            FETCH.format(root=ROOT, archive=archive, checksum=checksum, folder=tmp_path))
        return cmake("-P", tmp_path / "fetch.cmake")[1]

    assert "not the pinned one); root: ;" in fetch("0" * 64)
    assert not any((tmp_path / "fetched").iterdir())
    assert fetch(hashlib.sha256(archive.read_bytes()).hexdigest()).endswith(
        f"trouble: ; root: {tmp_path}/unpacked/fmt-1.2.tar.gz/fmt-1.2;")


def test_a_boost_mpi_of_another_mpi_is_passed_over_for_its_sources(tmp_path):
    if not shutil.which("mpicxx.mpich") or not shutil.which("mpicxx.openmpi"):
        pytest.skip("it needs both MPICH and Open MPI")
    status, told = configure(tmp_path, "-DMPI_EXECUTABLE_SUFFIX=.mpich")
    assert status == 1 and "was built for another MPI" in told and "-P cmake/Sources.cmake" in told
