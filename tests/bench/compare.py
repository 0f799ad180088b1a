"""Runs the benchmarks and prints each figure beside its target.

Usage: compare.py BIN [NAME...], through `packaging/dev bench`. The product and NumPy take turns, and a
ratio is the median of the turns' ratios. The exit status is 1 if a target is missed.
"""

import csv
import functools
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import reference
import threadpoolctl
import whole_problem

TURNS = 7
BIN = Path(sys.argv[1])
SCRATCH = tempfile.TemporaryDirectory()
missed: list[str] = []


def experiment_file(objective: str, iterations: int, *runs: str) -> Path:
    path = Path(SCRATCH.name) / "experiment.toml"
    tables = "".join(f"[[run]]\n{run}\n" for run in runs)
    path.write_text(f'iterations = {iterations}\n[objective]\nminimum = "none"\n{objective}\n{tables}')
    return path


class Product:
    """One experiment, loaded in bench_solver."""

    def __init__(self, objective: str, iterations: int, *runs: str) -> None:
        command = [BIN / "bench_solver", experiment_file(objective, iterations, *runs)]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        self.evaluations = iterations + 1
        self.instruction_set = self.reply()

    def reply(self) -> str:
        assert self.process.stdout is not None
        return self.process.stdout.readline().strip()

    def ask(self, measurement: str) -> float:
        print(measurement, file=self.process.stdin, flush=True)
        return float(self.reply())

    def per_iteration(self, measurement: str) -> Callable[[], float]:
        return lambda: self.ask(measurement) / self.evaluations

    def median(self, measurement: str) -> float:
        return statistics.median(self.ask(measurement) for _ in range(TURNS))


def timed(work: Callable[[], object], count: int) -> Callable[[], float]:
    def measure() -> float:
        start = time.perf_counter()
        work()
        return (time.perf_counter() - start) / count

    return measure


def numpy_run(objective: reference.Objective, start: reference.Array, a: float, iterations: int,
              runs: int = 1) -> Callable[[], float]:
    return timed(lambda: [reference.nag_c(objective, start, a, iterations) for _ in range(runs)],
                 iterations + 1)


def report(name: str, figure: str, target: str = "", met: bool = True) -> None:
    print(f"{name:<68}{figure:<38}{target}{'' if met else '  MISSED'}", flush=True)
    if not met:
        missed.append(name)


def at_most(name: str, value: float, limit: float, unit: str) -> None:
    report(name, f"{value:.3g} {unit}", f"at most {limit:g} {unit}", value <= limit)


def compare(name: str, ours: Callable[[], float], theirs: Callable[[], float], target: float = 0) -> None:
    turns = []
    for _ in range(TURNS + 1):
        # Each side's threads spin for a moment after their work, which would slow the other.
        time.sleep(0.25)
        product = ours()
        time.sleep(0.05)
        turns.append((product, theirs()))
    ratio = statistics.median(other / product for product, other in turns[1:])
    product, other = (1e3 * statistics.median(side) for side in zip(*turns[1:]))
    figure = f"{ratio:.3g}x  ({product:.3g} ms, {other:.3g} ms)"
    report(name, figure, f"at least {target:.3g}x" if target else "", ratio >= target)


def require_same_result(product: Product, value: float) -> None:
    """The two sides must be doing the same iteration."""
    product.ask("runs 1")
    if not np.isclose(product.ask("f"), value, rtol=1e-7, atol=0):
        sys.exit(f"the product ends at f = {product.ask('f')}, but NumPy at {value}")


def hilbert() -> None:
    product = Product('kind = "hilbert"\ndimension = 10000', 1000, 'method = "nag-c"\na = 0.08')
    start = np.ones(10000)
    fft = reference.fft_hilbert(10000)
    require_same_result(product, reference.nag_c(fft, start, 0.08, 1000))
    ours = product.per_iteration("runs 1")
    dense = reference.dense_hilbert(10000)
    compare("Hilbert 10,000, against the dense product", ours, numpy_run(dense, start, 0.08, 15), 100)
    compare("Hilbert 10,000, against SciPy's FFT product", ours, numpy_run(fft, start, 0.08, 500))


def cahn_hilliard() -> None:
    settings = 'kind = "cahn-hilliard"\npoints = 1001'
    run = 'method = "nag-c"\na = 5e-5'
    objective = reference.cahn_hilliard(1001)
    start = np.linspace(-1, 1, 1001)[1:-1]
    require_same_result(Product(settings, 1000, run), reference.nag_c(objective, start, 5e-5, 1000))
    for iterations in (10_000, 100_000):
        compare(f"Cahn-Hilliard 1001, {iterations:,} iterations, recorded",
                Product(settings, iterations, run).per_iteration("runs 1"),
                numpy_run(objective, start, 5e-5, 10_000), 20)


def rule() -> None:
    settings = 'kind = "cahn-hilliard"\npoints = 1001'
    built_in = Product(settings, 100_000, 'method = "nag-c"\na = 5e-5')
    typed = Product(settings, 100_000, 'method = "rule"\na = 2e-4\nbefore = "y = x"\n'
                    'rule = "u = y - a*grad(y); y = u + n/(n + 3)*(u - x); x = u"')
    ratio = statistics.median(typed.ask("runs 1") / built_in.ask("runs 1") for _ in range(3 * TURNS))
    require_same_result(typed, built_in.ask("f"))
    at_most("Cahn-Hilliard 1001, NAG-c as a rule against built in", ratio, 1.5, "x")


def log_sum_exp() -> None:
    product = Product('kind = "log-sum-exp"\nrows = 20000\ndimension = 10000', 10,
                      'method = "nag-c"\na = 0.05\nsearch_range = [0.01, 0.09]', 'method = "nsm"\na = 0.2')
    matrix, offsets = reference.gaussian_data(20000, 10000)
    objective = reference.log_sum_exp(matrix, offsets, 10)
    start = np.zeros(10000)
    name = "LogSumExp 20,000 x 10,000, "
    for label, measurement, runs, target in (("one run", "runs 1", 1, 3), ("two runs", "runs 2", 2, 5),
                                             ("nine candidates", "search", 9, 8)):
        theirs = numpy_run(objective, start, 0.05, 3, runs)
        compare(name + label, product.per_iteration(measurement), theirs, target)
    points = np.zeros((9, 10000))
    compare(name + "nine, NumPy batched too", product.per_iteration("search"),
            timed(lambda: reference.batched_log_sum_exp(matrix, offsets, 10, points), 1))
    ratios = [product.per_iteration("runs 1")() / product.median("read") for _ in range(TURNS)]
    at_most(name + "one run against one read", statistics.median(ratios), 1.5, "x")


def logistic() -> None:
    product = Product('kind = "logistic"\nrows = 72309\ndimension = 20958\ndensity = 0.00245\nlambda = 1e-10',
                      100, 'method = "nag-c"\na = 10')
    objective = reference.logistic(reference.document_data(72309, 20958, 0.00245), 1e-10)
    compare("logistic, real-sim's shape", product.per_iteration("runs 1"),
            numpy_run(objective, np.zeros(20958), 10, 40), 2)
    shares = [product.median("read") / product.per_iteration("runs 1")() for _ in range(TURNS)]
    share = 100 * statistics.median(shares)
    report("its share of the speed at which the data can be read", f"{share:.3g} %", "at least 70 %",
           share >= 70)


def term() -> None:
    sparse = 'kind = "logistic"\nrows = 72309\ndimension = 20958\ndensity = 0.00245\nlambda = 0'
    dense = 'kind = "least-squares"\nrows = 4000\ndimension = 1000'
    lasso = '\nterm = "l1"\nweight = 1e-5'
    for name, objective, a in (("real-sim's shape", sparse, 10), ("dense 4000 x 1000", dense, 0.01)):
        for method in ("nag-c", "fista"):
            run = f'method = "{method}"\na = {a}'
            plain = Product(objective, 60, run)
            for label, keys in (("l1", lasso), ("box", '\nterm = "box"\nlower = 0\nupper = 1')):
                composite = Product(objective + keys, 60, run)
                ratio = statistics.median(composite.ask("runs 1") / plain.ask("runs 1") for _ in range(TURNS))
                at_most(f"{name}, {method}: {label} against no term", ratio, 1.15, "x")
    logistic_loss = reference.logistic(reference.document_data(72309, 20958, 0.00245), 0)
    compare("FISTA on l1-logistic, real-sim's shape",
            Product(sparse + lasso, 60, 'method = "fista"\na = 10').per_iteration("runs 1"),
            timed(lambda: reference.lasso_fista(logistic_loss, np.zeros(20958), 10, 1e-5, 20), 21), 2)


def batch() -> None:
    product = Product('kind = "logistic"\nrows = 32561\ndimension = 123\ndensity = 0.113', 200_000,
                      'method = "heavy-ball"\na = 0.05\nmomentum = 0.9\nbatch = 32')
    matrix = reference.document_data(32561, 123, 0.113)
    compare("heavy ball with batches of 32, a9a's shape", product.per_iteration("runs 1"),
            timed(lambda: reference.batched_heavy_ball(matrix, 0.05, 32, 3000), 3000), 20)
    shares = [product.ask("recording") / product.ask("runs 1") for _ in range(TURNS)]
    at_most("the share of that time spent on recording", 100 * statistics.median(shares), 50, "%")


def column_of(path: Path, name: str) -> reference.Array:
    printed = subprocess.run([BIN / "stepscope", "run", path], capture_output=True, text=True, check=True)
    return np.array([float(row[name]) for row in csv.DictReader(printed.stdout.splitlines())])


def flows() -> None:
    random = np.random.default_rng(1)
    features = random.uniform(-1, 1, size=(270, 13))
    labels = np.sign(features @ random.normal(size=13) + random.normal(size=270))
    np.savetxt(Path(SCRATCH.name) / "flow.csv", np.column_stack([features, labels]), delimiter=",")
    data = 'kind = "logistic"\nfile = "flow.csv"\nlambda = 1e-3'
    objective = reference.dense_logistic(labels[:, None] * features, 1e-3)
    for equation, friction in (("x' + grad(x) = 0", None), ("x'' + x'/2 + grad(x) = 0", 0.5)):
        run = f'method = "flow"\na = 1\nequation = "{equation}"'
        solve = functools.partial(reference.damped_flow, objective, np.zeros(13), friction, np.arange(101.0))
        exact = solve("DOP853", 1e-13)
        allowed = 1e-7 * (exact[0] - exact.min())
        error = np.abs(column_of(experiment_file(data, 100, run), "f") - exact).max()
        at_most(f"{equation}, error in f over the gap", 1e-7 * error / allowed, 1e-7, "")
        ours = functools.partial(Product(data, 100, run).median, "runs 1")
        # SciPy gets the loosest tolerance that is as accurate. RK45 is its default, and DOP853 its best here.
        for method, target in (("RK45", 10), ("DOP853", 0)):
            tolerance = next(tolerance for tolerance in np.logspace(-5, -13, 33)
                             if np.abs(solve(method, tolerance) - exact).max() <= error)
            compare(f"{equation}, 270 x 13, against solve_ivp's {method}", ours,
                    timed(functools.partial(solve, method, tolerance), 1), target)
    stiff = ('kind = "cahn-hilliard"\npoints = 1001', 100, 'method = "flow"\na = 10')
    gradients = column_of(experiment_file(*stiff), "gradient_norm")
    at_most("Cahn-Hilliard 1001, its flow's last gradient over the first", gradients[-1] / gradients[0], 1e-8,
            "")
    at_most("the time for that flow", Product(*stiff).median("runs 1"), 5, "s")


def python() -> None:
    """The function does next to nothing, so all of the time is the bridge's or the method's own."""
    os.environ["STEPSCOPE_PYTHON"] = sys.executable
    for dimension, iterations, limit in ((1000, 5000, 50), (10**6, 60, 5000)):
        (Path(SCRATCH.name) / "idle.py").write_text(
            f"import numpy\nx0 = numpy.ones({dimension})\nL = 1\ndef f(x): return 1.0, x\n")
        run = 'method = "gradient-descent"\na = 1e-4'
        own = Product('kind = "python"\nfile = "idle.py"', iterations, run, run + "1", run + "2", run + "3")
        built_in = Product(f'kind = "huber"\ndimension = {dimension}', iterations, run)
        added = (own.median("runs 1") - built_in.median("runs 1")) / own.evaluations
        at_most(f"the bridge to Python, dimension {dimension:,}", 1e6 * added, limit, "us")
        report("four runs on it, against one", f"{own.median('runs 4') / own.median('runs 1'):.3g}x")


def minimum() -> None:
    def seconds(text: str) -> float:
        path = Path(SCRATCH.name) / "minimum.toml"
        path.write_text(text)
        command = [str(BIN / "stepscope"), "run", str(path), "--csv", os.devnull]
        return timed(lambda: subprocess.run(command, capture_output=True, check=True), 1)()

    example = subprocess.run([BIN / "stepscope", "examples", "paper-logistic"], capture_output=True,
                             text=True, check=True).stdout
    without = example.replace("[objective]", '[objective]\nminimum = "none"')
    ratio = statistics.median(seconds(example) / seconds(without) for _ in range(3))
    at_most("paper-logistic with f*, against without", ratio, 3, "x")

    random = np.random.default_rng(1)
    features = (random.normal(size=(200, 40)) + 1) * np.logspace(-1, 7, 40)
    np.savetxt(Path(SCRATCH.name) / "scaled.csv", np.column_stack([features, random.integers(2, size=200)]),
               delimiter=",")
    table = '[objective]\nkind = "least-squares"\nfile = "scaled.csv"\n[[run]]\nmethod = "nsm"'
    at_most("a whole run with f*, badly scaled 200 x 40 table",
            statistics.median(seconds(table) for _ in range(TURNS)), 0.1, "s")


def analysis() -> None:
    product = Product('kind = "spectrum"\ndimension = 10', 200, 'method = "heavy-ball"', 'method = "nag-c"',
                      'method = "adams-bashforth"\nsteps = 6')
    at_most("two-step region, 800 x 600", 1e3 * product.median("region 1"), 16, "ms")
    at_most("six-step region, 800 x 600", 1e3 * product.median("region 2"), 100, "ms")
    at_most("method card, NAG-c", 1e3 * product.median("card 1"), 30, "ms")
    at_most("method card, six-step Adams-Bashforth", 1e3 * product.median("card 2"), 30, "ms")
    at_most("sweep, 100 x 100 cells of 200 iterations at d = 10", product.median("sweep"), 1, "s")


def guarantee() -> None:
    objective = 'kind = "huber"'
    for name, run, rows, target in (
            ("NAG-c", 'method = "nag-c"', whole_problem.nag_c, 200),
            ("NSM at a = 1/4", 'method = "nsm"\na = 0.25', whole_problem.nsm(0.25), 10)):
        path = Path(SCRATCH.name) / "problem.dat-s"
        whole_problem.write(path, rows, 40)
        start = time.perf_counter()
        printed = subprocess.run(["csdp", path], capture_output=True, text=True, check=False).stdout
        theirs = time.perf_counter() - start
        product = Product(objective, 1, run)
        ours = product.median("worst 40")
        value = re.search(r"Primal objective value: (\S+)", printed)
        if not value or not np.isclose(product.ask("f"), float(value[1]), rtol=1e-4, atol=0):
            sys.exit(f"the product finds {product.ask('f')}, but csdp says:\n{printed[-400:]}")
        report(f"worst case of {name}, N = 40, against csdp",
               f"{theirs / ours:.3g}x  ({1e3 * ours:.3g} ms, {theirs:.3g} s)", f"at least {target}x",
               theirs / ours >= target)
    product = Product(objective, 1, 'method = "nag-c"')
    at_most("worst case of NAG-c, N = 20", 1e3 * product.median("worst 20"), 30, "ms")
    at_most("worst case of NAG-c, N = 100", product.median("worst 100"), 1, "s")
    path = experiment_file(objective, 1, 'method = "nag-c"')
    command = ["/usr/bin/time", "-f", "%M", str(BIN / "stepscope"), "worst", str(path), "--n", "100"]
    kilobytes = int(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()[-1])
    at_most("worst case of NAG-c, N = 100, peak memory", kilobytes * 1024 / 1e6, 200, "MB")


def library() -> None:
    """Every linear built-in method, with each measure and class, on one thread."""
    def worst(iterations: int, method: str, *more: str) -> tuple[dict[str, float], float]:
        path = experiment_file('kind = "spectrum"\neigenvalues = [0.01, 1]', 1, f'method = "{method}"')
        command = [str(BIN / "stepscope"), "worst", str(path), "--threads", "1", "--n", str(iterations),
                   *more]
        start = time.perf_counter()
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return json.loads(printed)["runs"][0], time.perf_counter() - start

    def loose(run: dict[str, float]) -> bool:
        return run["upper"] is None or run["upper"] > run["lower"] * 1.001

    listed = subprocess.run([BIN / "bench_solver", "--methods"], capture_output=True, text=True, check=True)
    methods = [method for method in listed.stdout.split() if worst(1, method)[0]["lower"] is not None]
    cases = [tuple(f"{method} --measure {measure} {strong}".split()) for method in methods
             for measure in ("gap", "gradient", "distance") for strong in ("", "--strong")]
    for iterations in (50, 100):
        results = {case: worst(iterations, *case) for case in cases}
        apart = [" ".join(case) for case, (run, _) in results.items() if loose(run)]
        report(f"{len(cases)} worst cases at N = {iterations}, with bounds over 1e-3 apart", str(len(apart)),
               "none" if iterations <= 50 else "", not apart or iterations > 50)
        for name in apart:
            report(f"  {name}", "")
    seconds = {case: spent for case, (_, spent) in results.items()}
    at_most("their median time at N = 100", statistics.median(seconds.values()), 1, "s")
    at_most("nine in ten take at most", statistics.quantiles(seconds.values(), n=10)[-1], 5, "s")
    report("the slowest", f"{max(seconds.values()):.3g} s")
    ogm, nag_c = (seconds[method, "--measure", "gap"] for method in ("ogm", "nag-c"))
    at_most("OGM against NAG-c", ogm / nag_c, 8, "x")


def proofs() -> None:
    strong, convex = 'kind = "spectrum"\neigenvalues = [0.01, 1]', 'kind = "huber"'
    for name, objective, run, value, limit in (
            ("the rate of NAG-sc to 1e-5, checked", strong, 'method = "nag-sc"', 0.92793, 10),
            ("the power of NAG-c, checked", convex, 'method = "nag-c"', 2, 20),
            ("the power of FISTA, checked", convex, 'method = "fista"', 2, 20),
            *((f"two slopes for NSM at a = 1/{k}", convex, f'method = "nsm"\na = {1 / k}', np.inf, 200)
              for k in (1, 4, 16))):
        product = Product(objective, 1, run)
        spent = 1e3 * product.median("prove")
        if not np.isclose(product.ask("f"), value, rtol=0, atol=1e-5):
            sys.exit(f"{name}: the product finds {product.ask('f')}")
        report(name, f"{spent:.3g} ms", f"at most {limit} ms" if limit else "", not 0 < limit < spent)
    for method, objective in (("nag-c", convex), ("fista", convex), ("nag-sc", strong)):
        at_most(f"the theorem of {method}, with its page",
                1e3 * Product(objective, 1, f'method = "{method}"').median("theorem"), 100, "ms")
    at_most("heavy ball's map, 40 x 40", Product(strong, 1, 'method = "heavy-ball"').ask("map 40"), 10, "s")


def design() -> None:
    path = experiment_file('kind = "huber"', 10, 'method = "nag-c"')

    def search(goal: str, steps: int, iterations: int, *more: str) -> tuple[dict[str, float], float]:
        command = [str(BIN / "stepscope"), "design", str(path), "--output", os.devnull, "--goal", goal,
                   "--steps", str(steps), "--n", str(iterations), *more]
        start = time.perf_counter()
        printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return json.loads(printed), time.perf_counter() - start

    for goal, steps, iterations, known, percent in (
            ("convex", 1, 2, 0.065946, 0.2), ("convex", 1, 3, 0.042893, 0.2), ("convex", 1, 5, 0.024071, 0.2),
            ("convex", 2, 5, 1 / 53.7978, 0.5), ("convex", 2, 10, 1 / 159.0716, 0.5),
            ("quadratic", 2, 10, 1 / 882, 0.2)):
        at_most(f"{goal}, {steps} steps, N = {iterations}: above the best known",
                100 * (search(goal, steps, iterations)[0][goal] / known - 1), percent, "%")
    for iterations, quadratic, cap, limit in ((10, 2.00e-3, 9.32e-3, 10), (20, 6.39e-4, 3.40e-3, 60)):
        for steps in (2, 3):
            found, seconds = search("quadratic", steps, iterations, "--convex-at-most", str(cap))
            report(f"least W with C at most {cap}, {steps} steps, N = {iterations}",
                   f"W {found['quadratic']:.4g}, C {found['convex']:.5g}, {seconds:.2g} s",
                   f"at most {quadratic} in {limit} s",
                   found["quadratic"] <= quadratic and found["convex"] <= cap and seconds <= limit)


def loading() -> None:
    matrix = reference.document_data(72309, 20958, 0.00245)
    path = Path(SCRATCH.name) / "data.svm"
    with path.open("w") as file:
        for row, (first, last) in enumerate(zip(matrix.indptr, matrix.indptr[1:])):
            entries = sorted(zip(matrix.indices[first:last].tolist(), matrix.data[first:last].tolist()))
            print(1 if row % 2 else -1, *(f"{index + 1}:{value:.7g}" for index, value in entries), file=file)
    product = Product(f'kind = "logistic"\nfile = "{path}"', 1, 'method = "nsm"\na = 1')
    speed = path.stat().st_size / 1e6 / product.median("load")
    report("reading plain LIBSVM", f"{speed:.0f} MB/s", "at least 100 MB/s", speed >= 100)


def seconds_and_gigabytes(objective: str, iterations: int, fetched: float) -> tuple[float, float]:
    path = experiment_file(objective, iterations, 'method = "nag-c"', 'method = "nsm"')
    # A virtual machine hands idle memory back to its host, and fetching it again takes any program seconds.
    # Only the larger size would pay that, so have `fetched` gigabytes fetched beforehand.
    for _ in range(2):
        np.ones(int(fetched * 1e9), dtype=np.uint8)
    start = time.perf_counter()
    # Through `time`, since a child of this process would start out with its peak.
    command = ["/usr/bin/time", "-f", "%M", str(BIN / "stepscope"), "run", str(path), "--csv", os.devnull]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(result.stderr.split()[-1]) * 1024 / 1e9


def memory() -> None:
    for name, objective, size, iterations, limit in (
            ("Hilbert", 'kind = "hilbert"\ndimension = {}', 10_000, 1000, 0.15),
            ("LogSumExp", 'kind = "log-sum-exp"\ndimension = 10000\nrows = {}', 100_000, 20, 4.5)):
        turns = np.array([[seconds_and_gigabytes(objective.format(count), iterations, limit)
                           for count in (size // 10, size)] for _ in range(TURNS)])
        time_growth, memory_growth = np.median(turns[:, 1] / turns[:, 0], axis=0)
        at_most(f"{name} at the paper's size, peak memory", turns[:, 1, 1].max(), limit, "GB")
        at_most(f"{name}, time for ten times the data", time_growth, 10, "x")
        at_most(f"{name}, memory for ten times the data", memory_growth, 10, "x")


def window() -> None:
    for platform in ("offscreen", "xcb"):
        prefix = ["xvfb-run", "-a", "-s", "-screen 0 1440x900x24"] if platform == "xcb" else []
        environment = {**os.environ, "QT_QPA_PLATFORM": platform, "QT_LOGGING_RULES": "*.warning=false"}
        result = subprocess.run([*prefix, str(BIN / "bench_window")], env=environment,
                                stdout=subprocess.PIPE, text=True, check=True)
        for line in result.stdout.splitlines():
            name, raw, quiet, limit = line.split("\t")
            report(f"{platform}: {name}", f"{float(raw):.3g} ms, {float(quiet):.3g} without noise",
                   f"at most {limit} ms", float(quiet) <= float(limit))


def main() -> int:
    every = (hilbert, cahn_hilliard, rule, log_sum_exp, logistic, term, batch, flows, python, minimum,
             analysis, guarantee, library, proofs, design, loading, memory, window)
    benchmarks = {benchmark.__name__.replace("_", "-"): benchmark for benchmark in every}
    if unknown := set(sys.argv[2:]) - set(benchmarks):
        sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from {', '.join(benchmarks)}")
    blas = [f"{pool['internal_api']} {pool['version']} ({pool.get('architecture')}, "
            f"{pool['num_threads']} threads)" for pool in threadpoolctl.threadpool_info()]
    kernels = Product('kind = "huber"', 1, 'method = "nsm"').instruction_set
    print(f"{os.cpu_count()} cores; kernels: {kernels}; NumPy {np.__version__} with {', '.join(blas)}")
    print("Times in brackets are per iteration: the product's, then the other's.")
    for name in sys.argv[2:] or benchmarks:
        benchmarks[name]()
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
