import subprocess
import sys
import zipfile

from tests.support.tables import ROOT


def test_a_wheel_carries_the_scripts_the_page_and_the_examples(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True
    )
    packed = set(zipfile.ZipFile(next(tmp_path.glob("*.whl"))).namelist())
    wanted = [
        *ROOT.glob("fuzzytp/jobs/scripts/*"),
        *ROOT.glob("service/static/**/*.*"),
        ROOT / "fuzzytp/py.typed",
    ]
    assert {file.relative_to(ROOT).as_posix() for file in wanted} <= packed
    assert "fuzzytp/example_files/papers/best-candidate.json" in packed
