"""Times poleshift and other solvers (the peers) on the same matrices, with one error measure for all."""
import ctypes
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.linalg as la
import scipy.sparse as sp
import scipy.sparse.linalg as spla
from scipy.optimize import linear_sum_assignment

HERE = Path(__file__).resolve().parent
SCRATCH = tempfile.TemporaryDirectory()
FOLDER = Path(SCRATCH.name)
# NumPy uses huge pages by default, so a fair comparison enables them for Java too.
HUGE_PAGES = "-XX:+UseTransparentHugePages"
RUNS = 3


def run(*command):
    return subprocess.run(command, cwd=FOLDER, check=True, capture_output=True, text=True).stdout


def best(attempt):
    """Calls attempt() several times, and returns the (seconds, answer) pair of the fastest call."""
    return min((attempt() for _ in range(RUNS)), key=lambda pair: pair[0])


def timed(work):
    def attempt():
        start = time.perf_counter()
        answer = work()
        return time.perf_counter() - start, answer

    return best(attempt)


def run_poleshift(case, shape, heap="8g", **matrices):
    for name, matrix in matrices.items():
        np.concatenate([matrix.shape, matrix.ravel("F")]).astype("<f8").tofile(FOLDER / name)
    jar = HERE / "target/benchmarks.jar"
    seconds = run("java", f"-Xmx{heap}", HUGE_PAGES, "-cp", jar, "dev.poleshift.benchmarks.PeerCases", case, FOLDER)
    return float(seconds.split()[-1]), np.fromfile(FOLDER / "answer", "<f8").reshape(shape, order="F")


def octave(call, **matrices):
    def attempt():
        run("octave", "-q", "--eval", f"pkg load control; load in.mat; tic; X = {call}; t = toc; save -v6 out.mat X t")
        out = scipy.io.loadmat(FOLDER / "out.mat")
        return out["t"].item(), out["X"]

    scipy.io.savemat(FOLDER / "in.mat", matrices)
    return best(attempt)


def sb02md(a, b):
    n = len(a)

    def matrix(array):
        return array.ctypes.data_as(ctypes.c_void_p)

    def number(value):
        return ctypes.byref(ctypes.c_int(value))

    state, g, solution = np.array(a, order="F"), np.asfortranarray(b @ b.T), np.eye(n, order="F")
    rcond, re, im, ints, flags, work = (np.zeros(size) for size in (1, 2 * n, 2 * n, n, n, 200 * n))
    form, vectors, info = np.zeros(4 * n * n), np.zeros(4 * n * n), ctypes.c_int()
    ctypes.CDLL("libslicot.so.0").sb02md_(
        *(letter.encode() for letter in "CDUNS"), number(n), matrix(state), number(n), matrix(g), number(n),
        matrix(solution), number(n), matrix(rcond), matrix(re), matrix(im), matrix(form), number(2 * n),
        matrix(vectors), number(2 * n), matrix(ints), matrix(work), number(len(work)), matrix(flags),
        ctypes.byref(info), *(ctypes.c_size_t(1) for _ in range(5)))
    assert info.value == 0, f"SB02MD failed with INFO = {info.value}"
    return solution


def gaussian(n, m):
    rng = np.random.default_rng(n)
    return rng.normal(size=(n, n)) / n**0.5, rng.normal(size=(n, m)) / n**0.5


def residual(*terms):
    return la.norm(sum(terms)) / sum(map(la.norm, terms))


def report(case, error, own_result, peers):
    for peer, (seconds, answer) in peers.items():
        print(f"| {case} | {peer} | {own_result[0]:.3g} | {seconds:.3g} | {seconds / own_result[0]:.3g} "
              f"| {error(own_result[1]):.1e} | {error(answer):.1e} |", flush=True)


def care():
    for n in (500, 1000):
        a, b = gaussian(n, n // 10)
        q, r = np.eye(n), np.eye(n // 10)
        peers = {"SLICOT SB02MD": timed(lambda: sb02md(a, b))}
        own_result = run_poleshift("care", a.shape, A=a, B=b)
        if n == 500:
            peers["SciPy"] = timed(lambda: la.solve_continuous_are(a, b, q, r))
            peers["Octave"] = octave("care(A, B, Q, R)", A=a, B=b, Q=q, R=r)
        report(f"CARE, n = {n}", lambda x: residual(a.T @ x, x @ a, -x @ b @ b.T @ x, q), own_result, peers)


def lyapunov():
    q = np.eye(1000)
    a = gaussian(1000, 1)[0] - 1.2 * q
    peers = {"SciPy": timed(lambda: la.solve_continuous_lyapunov(a, -q)), "Octave": octave("lyap(A, Q)", A=a, Q=q)}
    report("Lyapunov, n = 1000", lambda x: residual(a @ x, x @ a.T, q), run_poleshift("lyapunov", a.shape, A=a, B=q), peers)


def place():
    a, b = gaussian(1000, 100)
    poles = la.eigvals(a)
    p = -abs(poles.real) - 0.1 + 1j * poles.imag

    def error(k):
        relative_errors = abs(p[:, None] - la.eigvals(a - b @ k)) / abs(p[:, None])
        return relative_errors[linear_sum_assignment(relative_errors)].max()

    own_result = run_poleshift("place", b.T.shape, A=a, B=b, p=np.column_stack([p.real, p.imag]))
    report("Placement, n = 1000", error, own_result, {"Octave (SB01BD)": octave("place(A, B, p)", A=a, B=b, p=p)})


def norm():
    """Penzl's example: three resonances and 1000 real poles."""
    a = la.block_diag(*([[-1, w], [-w, -1]] for w in (100, 200, 400)), -np.diag(np.arange(1.0, 1001)))
    b = np.r_[np.full(6, 10.0), np.ones(1000)][:, None]
    poles, vectors = la.eig(a)
    residues = (b.T @ vectors).ravel() * la.solve(vectors, b).ravel()
    peak = max(abs((residues / (1j * w - poles)).sum()) for w in np.linspace(100.005, 100.015, 20001))
    peer = octave("norm(ss(A, B, B', 0), inf, 1e-8)", A=a, B=b)
    report("H-infinity norm, n = 1006", lambda x: abs(x.item() / peak - 1), run_poleshift("norm", 1, A=a, B=b, C=b.T),
           {"Octave (AB13DD)": peer})


def sparse():
    """A convection-diffusion-reaction equation on a 320 by 313 grid.

    SciPy only computes eigenvalues. poleshift also moves the five unstable poles.
    """
    def axis(points, velocity):
        step = points + 1.0
        return sp.diags([step * (step + velocity / 2), -2 * step**2, step * (step - velocity / 2)], [-1, 0, 1], (points,) * 2)

    first, second = axis(320, 3), 0.8 * axis(313, 1)
    a = (sp.kronsum(first, second) + 90 * sp.identity(320 * 313)).tocoo()
    poles = np.add.outer(*(la.eigvals(part.toarray()).real for part in (first, second))).ravel() + 90
    unstable = np.sort(poles[poles > 0])
    b = np.random.default_rng(1).normal(size=(a.shape[0], 4))
    peer = timed(lambda: spla.eigs(a.tocsc(), 24, sigma=0, return_eigenvectors=False).real)
    own_result = run_poleshift("sparse", -1, "2g", A=np.column_stack([a.row, a.col, a.data]), B=b)
    report("Sparse, n = 100,160", lambda x: abs(np.sort(x[x > 0]) / unstable - 1).max(), (own_result[0], -own_result[1]),
           {"SciPy eigs": peer})


def dare():
    a, b = gaussian(5, 2)
    np.savetxt(FOLDER / "dare.txt", np.r_[a.ravel("F"), b.ravel("F")])
    run("gfortran", "-O2", HERE / "small_dare.f90", "-l:libslicot.so.0", "-o", "small_dare")

    def attempt():
        numbers = np.array(run("./small_dare").split(), float)
        return numbers[0], numbers[1:].reshape(a.shape)

    def error(x):
        return residual(a.T @ x @ a, -x, -a.T @ x @ b @ la.solve(np.eye(2) + b.T @ x @ b, b.T @ x @ a), np.eye(5))

    report("DARE, n = 5, in a loop", error, run_poleshift("dare", a.shape, A=a, B=b), {"SLICOT SB02OD": best(attempt)})


if __name__ == "__main__":
    CASES = {case.__name__: case for case in (care, lyapunov, place, norm, sparse, dare)}
    print("| Case | Peer | poleshift, s | Peer, s | Peer / poleshift | Our error | Peer's error |")
    print("|---" * 7 + "|")
    for name in sys.argv[1:] or CASES:
        CASES[name]()
