package dev.poleshift.shift;

import static java.util.Objects.requireNonNull;

import dev.poleshift.Matrix;
import dev.poleshift.NoSolutionException;
import dev.poleshift.PlantOperator;
import dev.poleshift.Progress;
import dev.poleshift.SparseMatrix;
import dev.poleshift.StateSpace;
import dev.poleshift.internal.prepare.Inputs;
import dev.poleshift.internal.request.NamedMoves;
import dev.poleshift.internal.request.RegionBounds;
import dev.poleshift.internal.request.RegionMoves;
import dev.poleshift.internal.shift.lowrank.LowRankSolver;
import dev.poleshift.internal.sparse.SparsePlant;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/**
 * A version of {@link PoleShift} that moves a few poles of a large plant. It projects the plant
 * onto their left invariant subspace, shifts the poles of that small plant, and maps the gain and
 * the factors of Q and S back. No n by n array is formed.
 *
 * <pre>{@code
 * LowRankResult design = LowRankShift.of(a, b).moveInto(Region.stable().withDecay(1));
 * }</pre>
 *
 * <p>An iterative search cannot prove that it found every pole that should move. It starts near s =
 * 0 and widens. The result reports the area that was covered, and {@link #searchNear} adds other
 * starting points. It costs one sparse factorization for each point, and O(nk²) for k poles.
 *
 * <p>Both solving methods fail as those of {@link PoleShift} do. They also throw {@link
 * NoSolutionException} if the search does not converge, or more poles have to move than {@link
 * #maxPoles}.
 */
public final class LowRankShift {
  private final Supplier<PlantOperator> operator;
  private final LowRankSolver.Settings settings;

  private LowRankShift(Supplier<PlantOperator> operator, Matrix b) {
    this.operator = operator;
    settings = new LowRankSolver.Settings(requireNonNull(b, "b"));
  }

  /** Starts a problem for dx/dt = Ax + Bu. */
  public static LowRankShift of(SparseMatrix a, Matrix b) {
    return new LowRankShift(() -> new SparsePlant(a, null), b);
  }

  /** Starts a problem for E dx/dt = Ax + Bu, with a nonsingular E. */
  public static LowRankShift of(SparseMatrix a, Matrix b, SparseMatrix e) {
    requireNonNull(e, "e");
    return new LowRankShift(() -> new SparsePlant(a, e), b);
  }

  /** Starts a problem for the caller's own operator. */
  public static LowRankShift of(PlantOperator plant, Matrix b) {
    requireNonNull(plant, "plant");
    return new LowRankShift(() -> plant, b);
  }

  /** Sets the input weight, m by m, symmetric positive definite. The default is the identity. */
  public LowRankShift r(Matrix r) {
    settings.r = requireNonNull(r, "r");
    return this;
  }

  /**
   * Sets the sample time, as {@link StateSpace#withSampleTime} does. The search then starts near z
   * = 1.
   */
  public LowRankShift sampleTime(double seconds) {
    settings.sampleTime =
        StateSpace.of(Matrix.zeros(0, 0), Matrix.zeros(0, 0)).withSampleTime(seconds).sampleTime();
    return this;
  }

  /**
   * Sets further points around which to search, such as iω at a known resonance. Each also stands
   * for its conjugate.
   */
  public LowRankShift searchNear(List<Complex> points) {
    settings.points = Inputs.finite("points", points);
    return this;
  }

  /**
   * Gives the left invariant subspace, n by k in any basis, so that there is no search. Its columns
   * span vectors w with wᵀA = λwᵀE.
   */
  public LowRankShift subspace(Matrix basis) {
    settings.subspace = requireNonNull(basis, "basis");
    return this;
  }

  /**
   * Sets how many poles a search may compute, including those that need not move. Each takes up to
   * 50n bytes. The default is 200.
   */
  public LowRankShift maxPoles(int count) {
    if (count < 1) {
      throw Inputs.invalid("maxPoles", "is " + count + " but must be positive");
    }
    settings.maxPoles = count;
    return this;
  }

  /**
   * Sets whether stable poles that are too weakly controllable stay where they are. Off by default.
   */
  public LowRankShift skipWeak(boolean skip) {
    settings.skipWeak = skip;
    return this;
  }

  /** Sets the relative pole error above which a design is refused. The default is 1e-2. */
  public LowRankShift tolerance(double poleError) {
    settings.tolerance = Inputs.positive("tolerance", poleError);
    return this;
  }

  /** Sets a listener for long runs. */
  public LowRankShift progress(Progress listener) {
    settings.progress = requireNonNull(listener, "listener");
    return this;
  }

  /**
   * Moves some poles, named as in {@link PoleShift#move}. An unstable pole that the search finds is
   * reflected in the stability boundary.
   */
  public LowRankResult move(List<Complex> from, List<Complex> to) {
    NamedMoves request = new NamedMoves(from, to);
    return new LowRankResult(
        LowRankSolver.solve(
            operator.get(), settings, RegionBounds.STABLE, List.copyOf(from), request));
  }

  /** Moves the poles that the search finds outside a region, as {@link PoleShift#moveInto} does. */
  public LowRankResult moveInto(Region region) {
    return new LowRankResult(
        LowRankSolver.solve(
            operator.get(),
            settings,
            region.bounds(),
            List.of(),
            new RegionMoves(region.bounds(), settings.sampleTime)));
  }
}
