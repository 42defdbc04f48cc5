package dev.poleshift.lapack;

import dev.ludovic.netlib.lapack.LAPACK;
import dev.poleshift.lapack.LapackException.Kind;
import org.jspecify.annotations.Nullable;
import org.netlib.util.doubleW;
import org.netlib.util.intW;

/**
 * The real Schur form A = UTUᵀ and its reordering.
 *
 * <p>Eigenvalues come in the order of T's diagonal, as real parts {@code re} and imaginary parts
 * {@code im}; of a conjugate pair the one above the real axis is first.
 */
public final class Schur {
  /** Outside this power of two, either way, the QR iteration could overflow or underflow. */
  private static final int SAFE_EXPONENT = 400;

  private Schur() {}

  /** Chooses eigenvalues. */
  @FunctionalInterface
  public interface Selector {
    /** Tells whether an eigenvalue is chosen. Choosing one of a conjugate pair chooses both. */
    boolean selects(double re, double im);
  }

  /**
   * Overwrites A with T and fills U. netlib lacks the native driver, so this takes its steps.
   *
   * @throws LapackException if the QR iteration does not converge
   */
  public static void dgees(Slice a, Slice u, double[] re, double[] im, Workspace space) {
    Arguments.shape("u", u, a.rows(), a.rows());
    Arguments.disjoint("a", a, "u", u);
    Slice vectors = u.staged();
    iterate(a, vectors, re, im, space);
    u.unstage(vectors);
  }

  /**
   * As {@link #dgees(Slice, Slice, double[], double[], Workspace)}, with the chosen eigenvalues
   * first.
   *
   * @return how many were chosen
   * @throws LapackException also if a chosen and an unchosen eigenvalue are too close to swap
   */
  public static int dgees(
      Slice a, Slice u, Selector first, double[] re, double[] im, Workspace space) {
    dgees(a, u, re, im, space);
    boolean[] select = new boolean[a.rows()];
    for (int i = 0; i < select.length; i++) {
      select[i] = first.selects(re[i], im[i]);
    }
    return dtrsen(select, a, u, re, im, space);
  }

  /**
   * Computes the eigenvalues alone, after balancing. A is destroyed.
   *
   * @throws LapackException if the QR iteration does not converge
   */
  public static void dgeev(Slice a, double[] re, double[] im, Workspace space) {
    iterate(a, null, re, im, space);
  }

  /** Overwrites A with D⁻¹AD, whose rows and columns have like norms; D holds powers of two. */
  public static void dgebal(Slice a, double[] diagonal) {
    int n = Arguments.finiteSquare("a", a);
    Arguments.length("diagonal", diagonal.length, n);
    if (n > 0) {
      Slice staged = a.staged();
      balance("S", staged, new intW(0), new intW(0), diagonal);
      a.unstage(staged);
    }
  }

  /**
   * Moves the selected eigenvalues of a Schur form to its top, and updates U.
   *
   * @return how many rows they fill
   * @throws LapackException if two blocks are too close to swap; T and U are then still a Schur
   *     form
   */
  public static int dtrsen(
      boolean[] select, Slice t, Slice u, double[] re, double[] im, Workspace space) {
    int n = checkForm(t, u);
    Arguments.length("select", select.length, n);
    Arguments.eigenvalueArrays(re, im, n);
    if (n == 0) {
      return 0;
    }
    Slice form = t.staged();
    Slice vectors = u.staged();
    double scale = scaleToSafeRange(form);
    intW count = new intW(0);
    doubleW unused = new doubleW(0);
    int status =
        space.run(
            form,
            n,
            (work, length, info) ->
                Backend.lapack()
                    .dtrsen(
                        "N",
                        "V",
                        select,
                        0,
                        n,
                        form.data(),
                        form.offset(),
                        form.ld(),
                        vectors.data(),
                        vectors.offset(),
                        vectors.ld(),
                        re,
                        0,
                        im,
                        0,
                        count,
                        unused,
                        unused,
                        work,
                        0,
                        length,
                        space.ints(1),
                        0,
                        1,
                        info));
    unscale(scale, form, Slice.of(re, 0, n, 1, n), Slice.of(im, 0, n, 1, n));
    t.unstage(form);
    u.unstage(vectors);
    LapackException.check("dtrsen", status, Kind.CLOSE_EIGENVALUES);
    return count.val;
  }

  /**
   * Moves the diagonal block at row {@code from} of a Schur form to row {@code to}, and updates U.
   *
   * @return the block's new first row, which is one off {@code to} where that would cut a 2x2 block
   * @throws LapackException if two blocks are too close to swap; T and U are then still a Schur
   *     form
   */
  public static int dtrexc(Slice t, Slice u, int from, int to, Workspace space) {
    int n = checkForm(t, u);
    Arguments.require(from >= 0 && from < n, "from is not a row of t");
    Arguments.require(to >= 0 && to < n, "to is not a row of t");
    Slice form = t.staged();
    Slice vectors = u.staged();
    double scale = scaleToSafeRange(form);
    intW first = new intW(from + 1);
    intW last = new intW(to + 1);
    intW info = new intW(0);
    Backend.lapack()
        .dtrexc(
            "V",
            n,
            form.data(),
            form.offset(),
            form.ld(),
            vectors.data(),
            vectors.offset(),
            vectors.ld(),
            first,
            last,
            space.doubles(n),
            0,
            info);
    unscale(scale, form);
    t.unstage(form);
    u.unstage(vectors);
    LapackException.check("dtrexc", info.val, Kind.CLOSE_EIGENVALUES);
    return last.val - 1;
  }

  private static int checkForm(Slice t, Slice u) {
    int n = Arguments.quasiTriangular("t", t);
    Arguments.shape("u", u, n, n);
    Arguments.disjoint("t", t, "u", u);
    return n;
  }

  /** Scales, balances, reduces to Hessenberg form and iterates. Without U, T is not finished. */
  private static void iterate(
      Slice a, @Nullable Slice u, double[] re, double[] im, Workspace space) {
    int n = Arguments.finiteSquare("a", a);
    Arguments.eigenvalueArrays(re, im, n);
    if (n == 0) {
      return;
    }
    if (n == 1) { // netlib's check of dgehrd rejects this order.
      re[0] = a.get(0, 0);
      im[0] = 0;
      if (u != null) {
        u.fill(1);
      }
      return;
    }
    LAPACK lapack = Backend.lapack();
    Slice h = a.staged();
    double scale = scaleToSafeRange(h);
    intW low = new intW(0);
    intW high = new intW(0);
    double[] balancing = new double[n];
    double[] tau = new double[n];
    // Scaling would spoil the orthogonality of U, so with U there is only a permutation.
    balance(u == null ? "B" : "P", h, low, high, balancing);
    LapackException.check(
        "dgehrd",
        space.run(
            h,
            n,
            (work, length, info) ->
                lapack.dgehrd(
                    n,
                    low.val,
                    high.val,
                    h.data(),
                    h.offset(),
                    h.ld(),
                    tau,
                    0,
                    work,
                    0,
                    length,
                    info)));
    Slice z = u == null ? Slice.zeros(1, 1) : u;
    if (u != null) {
      z.copyFrom(h);
      LapackException.check(
          "dorghr",
          space.run(
              z,
              n,
              (work, length, info) ->
                  lapack.dorghr(
                      n,
                      low.val,
                      high.val,
                      z.data(),
                      z.offset(),
                      z.ld(),
                      tau,
                      0,
                      work,
                      0,
                      length,
                      info)));
    }
    for (int j = 0; j < n - 2; j++) {
      h.part(j + 2, j, n - j - 2, 1).fill(0);
    }
    int status =
        space.run(
            h,
            n,
            (work, length, info) ->
                lapack.dhseqr(
                    u == null ? "E" : "S",
                    u == null ? "N" : "V",
                    n,
                    low.val,
                    high.val,
                    h.data(),
                    h.offset(),
                    h.ld(),
                    re,
                    0,
                    im,
                    0,
                    z.data(),
                    z.offset(),
                    z.ld(),
                    work,
                    0,
                    length,
                    info));
    LapackException.check("dhseqr", status, Kind.NO_CONVERGENCE);
    if (u != null) {
      intW info = new intW(0);
      lapack.dgebak(
          "P", "R", n, low.val, high.val, balancing, 0, n, z.data(), z.offset(), z.ld(), info);
      LapackException.check("dgebak", info.val);
    }
    unscale(scale, h, Slice.of(re, 0, n, 1, n), Slice.of(im, 0, n, 1, n));
    a.unstage(h);
  }

  /** Multiplies a matrix by a power of two if it is outside the safe range; returns the factor. */
  static double scaleToSafeRange(Slice a) {
    double largest = a.maxAbs();
    int exponent = Math.getExponent(largest);
    if (largest == 0 || Math.abs(exponent) <= SAFE_EXPONENT) {
      return 1;
    }
    double scale = Math.scalb(1.0, -exponent);
    a.scale(scale);
    return scale;
  }

  static void unscale(double scale, Slice... results) {
    if (scale != 1) {
      for (Slice result : results) {
        result.scale(1 / scale);
      }
    }
  }

  private static void balance(String job, Slice a, intW low, intW high, double[] record) {
    intW info = new intW(0);
    Backend.lapack()
        .dgebal(job, a.rows(), a.data(), a.offset(), a.ld(), low, high, record, 0, info);
    LapackException.check("dgebal", info.val);
  }
}
