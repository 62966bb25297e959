import shutil
import subprocess
import sys

from tests.support.tables import ROOT

SCRIPT = """
import gc, sys
from numba.core.dispatcher import Dispatcher
from fuzzytp.analysis import ANALYSES
from fuzzytp.reading.problem import load_problem
from fuzzytp.jobs.serialisation import decode_problem, encode_problem, encode_results
from fuzzytp.limits import Limits
from fuzzytp.model.monitor import SolveMonitor
from fuzzytp.pipeline import run_pipeline, solve_together
from tests.support.scenarios import fuzzy_problem
from tests.support.tables import ALL_METHODS, KINDS, large_problem, random_problem
from tests.transport.test_large_starts import balance, clouds, network, run_method
from worker.stack_warm_up import warm_up_stacks
from worker.warm_up import _compile_second_half, warm_up

def loaded():
    kernels = [kernel for kernel in gc.get_objects() if isinstance(kernel, Dispatcher)]
    return {(kernel.py_func.__name__, str(kind)) for kernel in kernels for kind in kernel.signatures}

warm_up()
warm_up_stacks()
before = loaded()
_compile_second_half()  # or the second core has compiled something that no job needs
problems = [fuzzy_problem(kind, seed, 4) for kind in KINDS for seed in range(4)]
for count in (1, 2, len(problems)):
    solve_together([load_problem(problem, Limits()) for problem in problems[:count]])
problems += [random_problem(kind, 1, 160) for kind in KINDS]
for problem in [*problems, large_problem(520)]:
    problem["options"] = {"methods": ALL_METHODS, "analyses": list(ANALYSES), "alphas": [0]}
    stored = encode_problem(load_problem(problem, Limits()))
    encode_results(run_pipeline(decode_problem(stored), SolveMonitor(600)))
print(sorted(loaded() - before))
"""


def test_no_job_makes_a_warmed_up_worker_compile():
    result = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert result.stdout.strip() == "[]", result.stderr


def test_another_installation_of_the_same_code_knows_that_it_must_compile(tmp_path):
    shutil.copytree(ROOT / "fuzzytp", tmp_path / "fuzzytp")
    command = [sys.executable, "-c", "from fuzzytp.transport.cache import *; print(ALL_COMPILED.exists())"]
    answers = [subprocess.check_output(command, cwd=folder, text=True).strip() for folder in (ROOT, tmp_path)]
    assert answers == ["True", "False"]
