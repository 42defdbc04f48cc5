package dev.poleshift.benchmarks;

import static java.util.Objects.requireNonNull;

import dev.poleshift.Matrix;
import dev.poleshift.SparseMatrix;
import dev.poleshift.StateSpace;
import dev.poleshift.analysis.Norm;
import dev.poleshift.equations.Lyapunov;
import dev.poleshift.equations.Riccati;
import dev.poleshift.lqr.ReusableLqr;
import dev.poleshift.place.Placement;
import dev.poleshift.shift.LowRankShift;
import dev.poleshift.shift.Region;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/**
 * The Java part of benchmarks/peers.py. It times one case on matrices that the script wrote, and
 * writes the result so that the script can compute its error.
 */
public final class PeerCases {
  /** The script runs each of the other solvers the same number of times. */
  private static final int RUNS = 3;

  /** Timing starts after a warm-up, because the JIT compiler competes with LAPACK for a core. */
  private static final long WARM_UP_NANOS = 5_000_000_000L;

  private static final int SMALL_CALLS = 100_000;

  private final Path folder;

  private PeerCases(Path folder) {
    this.folder = folder;
  }

  /** Takes a case's name and a folder, and prints the best time in seconds. */
  public static void main(String[] args) throws IOException {
    PeerCases files = new PeerCases(Path.of(args[1]));
    Supplier<Matrix> work = files.prepare(args[0]);
    for (long start = System.nanoTime(); System.nanoTime() - start < WARM_UP_NANOS; ) {
      requireNonNull(work.get());
    }
    double best = Double.POSITIVE_INFINITY;
    for (int run = 0; run < RUNS; run++) {
      long start = System.nanoTime();
      Matrix answer = work.get();
      best = Math.min(best, (System.nanoTime() - start) / 1e9);
      ByteBuffer bytes =
          ByteBuffer.allocate(8 * answer.rows() * answer.cols()).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asDoubleBuffer().put(answer.toColumnMajor());
      Files.write(files.folder.resolve("answer"), bytes.array());
    }
    System.out.println(args[0].equals("dare") ? best / SMALL_CALLS : best);
  }

  private Supplier<Matrix> prepare(String name) throws IOException {
    Matrix a = read("A");
    Matrix b = read("B");
    return switch (name) {
      case "care" -> () -> Riccati.of(StateSpace.of(a, b), Matrix.identity(a.rows())).solve().s();
      case "lyapunov" -> () -> Lyapunov.continuous(a, b).matrix();
      case "place" -> {
        List<Complex> targets =
            Arrays.stream(read("p").toRows())
                .map(row -> Complex.ofCartesian(row[0], row[1]))
                .toList();
        yield () ->
            Placement.of(StateSpace.of(a, b)).method(Placement.Method.SCHUR).place(targets).k();
      }
      case "norm" -> {
        Matrix c = read("C");
        yield () -> Matrix.row(Norm.of(StateSpace.of(a, b, c)).hInfinity().value());
      }
      case "sparse" -> {
        double[][] list = a.transpose().toRows();
        SparseMatrix sparse =
            SparseMatrix.of(b.rows(), b.rows(), indices(list[0]), indices(list[1]), list[2]);
        yield () ->
            Matrix.row(
                LowRankShift.of(sparse, b)
                    .moveInto(Region.stable().withDecay(1))
                    .movedPoles()
                    .stream()
                    .mapToDouble(Complex::real)
                    .toArray());
      }
      case "dare" -> () -> smallDares(a, b);
      default ->
          throw new IllegalArgumentException(
              "unknown case " + name + "; use care, lyapunov, place, norm, sparse or dare");
    };
  }

  /** Solves the DARE repeatedly without a warm start, because SLICOT has none. */
  private static Matrix smallDares(Matrix a, Matrix b) {
    ReusableLqr solver = ReusableLqr.discrete(b.rows(), b.cols());
    double[][] data = {
      a.toColumnMajor(),
      b.toColumnMajor(),
      Matrix.identity(b.rows()).toColumnMajor(),
      Matrix.identity(b.cols()).toColumnMajor(),
      b.toColumnMajor()
    };
    for (int call = 0; call < SMALL_CALLS; call++) {
      solver.reset();
      solver.solve(data[0], data[1], data[2], data[3], data[4]);
    }
    solver.copyS(data[0]);
    return Matrix.wrap(a.rows(), a.rows(), data[0]);
  }

  private static int[] indices(double[] values) {
    return Arrays.stream(values).mapToInt(x -> (int) x).toArray();
  }

  /**
   * Reads a file of doubles: the numbers of rows and columns, then the entries in column-major
   * order.
   */
  private Matrix read(String name) throws IOException {
    DoubleBuffer numbers =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve(name)))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asDoubleBuffer();
    double[] entries = new double[numbers.limit() - 2];
    numbers.get(2, entries);
    return Matrix.wrap((int) numbers.get(0), (int) numbers.get(1), entries);
  }
}
