import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from program import PROGRAM, ROOT, contents, ifsfit
from slurm import obstacle, running_slurm
from studies import (ENDLESS, LONGER, TINY, ending, files, started, summary, tally, wait_for,
                     write_study)

ODD = "it's a \"name\" $(touch x) `y` 100%j;"


@pytest.fixture(scope="module")
def slurm():
    if reason := obstacle():
        pytest.skip(reason)
    with running_slurm() as running:
        yield running


def submit(slurm, study, folder, *options):
    """Returns the job's number."""
    return slurm(PROGRAM, "submit", study, "-o", folder, *options, "--parsable").strip()


def test_a_dry_run_keeps_odd_paths_as_text_and_writes_nothing(fern, tmp_path):
    study = write_study(tmp_path / f"{ODD}\n\\é.toml", [fern], 2, TINY)
    script = ifsfit("submit", study.name, "-o", ODD, "--dry-run", "--set", "run.mesh = 9",
                    "--", "-n", 4, "--comment=[a, b]", cwd=tmp_path).stdout
    variables = script.split("# Load the modules")[0]
    show = 'printf "%s\\0" "$study" "$output" "${options[@]}"'
    shown = subprocess.run(["bash", "-c", variables + show],
                           capture_output=True, text=True, check=True, cwd=tmp_path).stdout
    assert shown.split("\0") == [str(study), str(tmp_path / ODD), "--set", "run.mesh = 9", ""]
    assert shlex.split(script.splitlines()[-1][2:])[-4:] == [
        "-n", "4", "--comment=[a, b]", str(tmp_path / ODD / "job.sbatch")]
    assert list(tmp_path.iterdir()) == [study]


def test_mistakes_show_before_the_queue(fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, TINY)
    (tmp_path / "mine.sbatch").write_text("#!/bin/bash\nifsfit=x\n")
    for options, cause in [(["--set", "run.mesh=-1"], "run.mesh must"),
                           (["--array", 3], "--array must"),
                           (["--container", "run $(touch x)"], "one plain command"),
                           (["--launcher", "ssh"], "one of mpirun, srun"),
                           (["--template", tmp_path / "mine.sbatch"], "starts with study=")]:
        done = ifsfit("submit", study, "-o", tmp_path, "--dry-run", *options, status=2)
        assert cause in done.stderr


def test_a_signalled_job_requeues_itself_and_ends_with_the_same_results(slurm, fern, tmp_path):
    study = write_study(tmp_path / f"{ODD}.toml", [fern], 4, {**LONGER, "run.iterations": 3000})
    # The signals are sent as each template's --signal has Slurm send them before the time limit.
    ways = {"mpirun": ["--batch"], "srun": []}
    folders = {launcher: tmp_path / (ODD + launcher) for launcher in ways}
    jobs = {}
    for launcher, folder in folders.items():
        jobs[launcher] = submit(slurm, study, folder, "--launcher", launcher, "--", "--ntasks=2")
        wait_for(lambda: files(folder, "running"))
        slurm("scancel", "--signal=USR1", *ways[launcher], jobs[launcher])
    ifsfit("study", study, "-o", tmp_path)
    for launcher, folder in folders.items():
        wait_for((folder / "results.h5").exists)
    slurm.wait_until_empty()
    for launcher, folder in folders.items():
        record = slurm("scontrol", "show", "job", jobs[launcher])
        assert "Restarts=1" in record and "JobState=COMPLETED" in record
        log = (folder / f"slurm-{jobs[launcher]}.log").read_text()
        assert log.count("on 2 ranks") == 2 and "Stopped" in log and "4 of 4 runs done" in log
        assert contents(folder / "results.h5") == contents(tmp_path / "results.h5")


def test_a_race_is_the_same_through_a_requeue(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 8, {**LONGER, "run.iterations": 600},
                        {"run.mesh": [3, 30], "ga-pso.alpha": [0.5, 0.9]})
    study.write_text(study.read_text() + "[race]\nconfirm = 2\n")
    folder = tmp_path / "job"
    job = submit(slurm, study, folder, "--", "--ntasks=2")
    wait_for(lambda: len(files(folder, "finished")) >= 9)
    slurm("scancel", "--signal=USR1", "--batch", job)
    ifsfit("study", study, "-o", tmp_path)
    wait_for((folder / "results.h5").exists)
    slurm.wait_until_empty()
    assert "Restarts=1" in slurm("scontrol", "show", "job", job)
    assert contents(folder / "results.h5") == contents(tmp_path / "results.h5")


def test_the_parts_of_an_array_merge(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 7, TINY)
    template = shutil.copy(ROOT / "slurm/srun.sbatch", tmp_path)
    folder = tmp_path / "back\\slash %j"
    submit(slurm, study, folder, "--array", 3, "--template", template, "--")
    ifsfit("study", study, "-o", tmp_path)
    slurm.wait_until_empty()
    assert contents(folder / "results.h5") == contents(tmp_path / "results.h5")
    assert (folder / "slurm.log").read_text().count("of 7 runs to do") == 3


def test_a_cancelled_job_checkpoints_and_stays_cancelled(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, ENDLESS)
    job = submit(slurm, study, tmp_path, "--", "--ntasks=2")
    wait_for(lambda: len(files(tmp_path, "running")) == 2)
    slurm("scancel", job)
    slurm.wait_until_empty()
    assert "JobState=CANCELLED" in slurm("scontrol", "show", "job", job)
    assert len(files(tmp_path, "checkpoints")) == 2 and tally(tmp_path) == (0, 0, 0, 2)


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_a_term_to_the_batch_shell_alone_checkpoints(slurm, fern, tmp_path, launcher):
    study = write_study(tmp_path / "study.toml", [fern], 2, ENDLESS)
    job = submit(slurm, study, tmp_path, "--launcher", launcher, "--", "--ntasks=2")
    wait_for(lambda: len(files(tmp_path, "running")) == 2)
    slurm("scancel", "--batch", "--signal=TERM", job)  # as proctrack/cgroup sends it
    wait_for(lambda: len(files(tmp_path, "checkpoints")) == 2, seconds=30)
    slurm.wait_until_empty()
    assert "Restarts=0" in slurm("scontrol", "show", "job", job)


def test_some_parts_of_an_array_run_again(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 8, TINY)
    submit(slurm, study, tmp_path, "--array", 8, "--", "--array=3,7")
    slurm.wait_until_empty()
    ifsfit("status", tmp_path, "--snapshot", tmp_path / "some.h5")
    assert summary(tmp_path / "some.h5")["seed"] == [3, 7]


@pytest.mark.parametrize("limit, signal", [
    (["--time=2"], "B:USR1@30"), (["-t", "0:45"], "B:USR1@15"), (["-t0-0:4"], "B:USR1@60"),
    (["--time", "1:00:00"], None), (["--time=1", "--signal=B:USR1@5"], "B:USR1@5")])
def test_a_short_time_limit_gets_a_later_signal(fern, tmp_path, limit, signal):
    study = write_study(tmp_path / "study.toml", [fern], 1, TINY)
    words = ifsfit("submit", study, "-o", tmp_path, "--dry-run", "--",
                   *limit).stdout.splitlines()[-1]
    assert re.findall(r"--signal=(\S+)", words) == ([signal] if signal else [])


def test_a_job_that_gets_nowhere_is_not_requeued(slurm, fern, tmp_path):
    # A program that is stopped before its first iteration, every time.
    stopped = tmp_path / "stopped"
    stopped.write_text("#!/bin/sh\nexit 75\n")
    stopped.chmod(0o755)
    template = (ROOT / "slurm/srun.sbatch").read_text().replace("# Load the", f"ifsfit={stopped} #")
    (tmp_path / "mine.sbatch").write_text(template)
    study = write_study(tmp_path / "study.toml", [fern], 1, TINY)
    job = submit(slurm, study, tmp_path, "--template", tmp_path / "mine.sbatch", "--")
    slurm.wait_until_empty()
    assert "Restarts=0" in slurm("scontrol", "show", "job", job)
    assert "got nowhere" in (tmp_path / f"slurm-{job}.log").read_text()


def test_an_array_beyond_the_clusters_limit_is_refused_before_anything_is_written(slurm, fern,
                                                                                  tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 12, TINY)
    for options in (["--array", 10], ["--array", 12, "--", "--array=2,8-12:2%3"]):
        told = ifsfit("submit", study, "-o", tmp_path / "out", *options, env=slurm.environment,
                      status=2).stderr
        assert "MaxArraySize of 10 allows 9" in told and not (tmp_path / "out").exists()


@pytest.mark.parametrize("launcher, signal", [("mpirun", ["--batch"]), ("srun", [])])
def test_a_check_as_a_job_waits_for_the_stop_signal(slurm, tmp_path, launcher, signal):
    with started("submit", "--check", "-o", tmp_path, "--launcher", launcher, "--", "--ntasks=2",
                 env=slurm.environment) as job:
        log = tmp_path / "check.log"
        wait_for(lambda: log.exists() and "report:" in log.read_text() or job.poll() is not None)
        assert job.poll() is None and "stop signal" not in log.read_text()
        # Slurm's own would take a minute.
        slurm("scancel", "--signal=USR1", *signal, slurm("squeue", "-h", "--format=%i").strip())
        status, told = ending(job)
    assert status == 0 and "2 ranks joined" in told and "ok     stop signal" in told


def test_each_task_runs_through_the_containers_command(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, TINY)
    (tmp_path / "an image").mkdir()
    (tmp_path / "an image/ifsfit").symlink_to(PROGRAM)
    submit(slurm, study, tmp_path, "--container", f"env -- 'PATH={tmp_path}/an image:/usr/bin'",
           "--", "--ntasks=2")
    slurm.wait_until_empty()
    assert summary(tmp_path / "results.h5")["seed"] == [1, 2]
    assert PROGRAM not in (tmp_path / "job.sbatch").read_text()


def test_a_method_in_python_is_submitted(slurm, fern, tmp_path):
    packages = Path(PROGRAM).parent / "python"
    if not (packages / "ifsfit").exists():
        pytest.skip("the Python module was not built")
    study = write_study(tmp_path / "study.toml", [fern], 3, {**TINY, "run.method": "example"})
    slurm("env", f"PYTHONPATH={packages}", sys.executable, "-B", ROOT / "examples/own_method.py",
          "submit", study, "-o", tmp_path, "--", "--ntasks=2")
    slurm.wait_until_empty()
    assert summary(tmp_path / "results.h5")["method"] == ["example"] * 3


def test_status_and_submit_know_of_a_queued_job(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, TINY)
    job = submit(slurm, study, tmp_path, "--", "--hold")
    assert f"Job {job} is in the queue: pending" in slurm(PROGRAM, "status", tmp_path)
    second = ifsfit("submit", study, "-o", tmp_path, "--", "--hold", env=slurm.environment)
    assert f"ob {job} is in the queue" in second.stderr
    slurm("scancel", "--partition=test")
    slurm.wait_until_empty()
    assert "has left the queue without beginning" in slurm(PROGRAM, "status", tmp_path)


def test_a_job_does_not_take_its_submitters_array_for_its_own(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 3, TINY)
    script = tmp_path / "by-hand.sbatch"
    script.write_text(ifsfit("submit", study, "-o", tmp_path / "by-hand", "--dry-run").stdout)
    outer = (shlex.join([PROGRAM, "submit", str(study), "-o", "submitted"]) + f"; sbatch {script}")
    slurm("sbatch", "--array=1-2", f"--chdir={tmp_path}", "--wait",
          f"--wrap=if [ $SLURM_ARRAY_TASK_ID = 2 ]; then {outer}; fi")
    slurm.wait_until_empty()
    for folder in ("submitted", "by-hand"):
        assert summary(tmp_path / folder / "results.h5")["seed"] == [1, 2, 3]


@pytest.mark.parametrize("launcher", ["mpirun", "srun"])
def test_the_tasks_get_the_scripts_modules_under_export_none(slurm, fern, tmp_path, launcher):
    study = write_study(tmp_path / "study.toml", [fern], 2, TINY)
    script = ifsfit("submit", study, "-o", tmp_path, "--launcher", launcher, "--dry-run").stdout
    modules = "".join(f"export {name}={shlex.quote(value)}\n"
                      for name, value in slurm.environment.items()
                      if name.startswith(("OMPI_", "PATH", "SLURM_CONF")))
    needy = tmp_path / "needy"
    needy.write_text(f'#!/bin/sh\n[ "$MODULE" = loaded ] && exec {PROGRAM} "$@"\n')
    needy.chmod(0o755)
    (tmp_path / "mine.sbatch").write_text(
        script.replace("# Load the", f"{modules}export MODULE=loaded; ifsfit={needy} #"))
    slurm("sbatch", "--export=NONE", "--ntasks=2", "--wait", f"--chdir={tmp_path}",
          tmp_path / "mine.sbatch")
    assert summary(tmp_path / "results.h5")["seed"] == [1, 2]


def run_template(launcher, folder, stand_ins):
    """Runs a template with stand-ins for what no Slurm here does. Returns their calls."""
    (folder / "out/study/state/reached").mkdir(parents=True)
    for name, body in stand_ins.items():
        (folder / name).write_text(f'#!/bin/bash\necho {name} "$@" >> calls\n{body}\n')
        (folder / name).chmod(0o755)
    subprocess.run(["bash", ROOT / f"slurm/{launcher}.sbatch"], cwd=folder, timeout=60,
                   env={"PATH": f"{folder}:/usr/bin:/bin", "SLURM_JOB_ID": "7"})
    return (folder / "calls").read_text()


def test_a_stopped_job_requeues_although_srun_reports_an_out_of_memory_kill(tmp_path):
    assert "scontrol requeue 7" in run_template("srun", tmp_path, {
        "srun": "echo 1 0 > out/study/state/reached/0; exit 1", "scontrol": ""})


@pytest.mark.parametrize("site, given", [("cray_shasta", False), ("pmix_v4", False),
                                         ("(null)", True), ("none", True), ("pmi2", True)])
def test_a_sites_own_mpi_plugin_is_left_alone(tmp_path, site, given):
    calls = run_template("srun", tmp_path, {"srun": "", "scontrol": f"echo 'MpiDefault = {site}'"})
    assert ("--mpi=pmix" in calls) == given and "srun " in calls


def test_intels_mpi_is_started_by_its_mpiexec(tmp_path):
    assert "mpiexec ifsfit study" in run_template("mpirun", tmp_path, {
        "mpirun": "echo 'Intel(R) MPI Library for Linux* OS'", "mpiexec": ""})


def test_tasks_that_did_not_join_are_not_taken_for_another_job(slurm, fern, tmp_path):
    study = write_study(tmp_path / "study.toml", [fern], 2, ENDLESS)
    told = subprocess.run(
        ["srun", "--mpi=none", "--ntasks=2", "--kill-on-bad-exit", PROGRAM, "study", study, "-o",
         tmp_path], env=slurm.environment, capture_output=True, text=True, timeout=60).stderr
    assert "did not join" in told and "another job" not in told
