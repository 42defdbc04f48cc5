package dev.poleshift.internal.shift.sequence;

import dev.poleshift.internal.dense.Buffer;
import dev.poleshift.internal.dense.Dense;
import dev.poleshift.internal.dense.MatrixPool;
import dev.poleshift.internal.dense.Spectrum;
import dev.poleshift.internal.shift.model.Design;
import dev.poleshift.internal.shift.model.FactoredMatrix;
import dev.poleshift.internal.shift.model.Step;
import dev.poleshift.internal.shift.step.SignedFactor;
import dev.poleshift.internal.sweep.Block;
import dev.poleshift.internal.sweep.Moves;
import dev.poleshift.lapack.Blas;
import dev.poleshift.lapack.Op;
import dev.poleshift.lapack.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * What each step of a sweep did, indexed by its first column among the sweep's directions.
 * Reusable.
 */
public final class StepLog {
  /** The 2x2 factors of one weight's pieces. */
  static final class Pieces {
    private final double[] entries;
    private final double[] signs;
    private final Buffer lifted;

    Pieces(int n, MatrixPool pool) {
      lifted = new Buffer(pool);
      entries = new double[4 * n];
      signs = new double[n + 1];
    }

    void put(int column, SignedFactor piece) {
      entries[4 * column] = piece.columns.a;
      entries[4 * column + 1] = piece.columns.b;
      entries[4 * column + 2] = piece.columns.c;
      entries[4 * column + 3] = piece.columns.d;
      signs[column] = piece.firstSign;
      signs[column + 1] = piece.secondSign;
    }
  }

  /** After a gain this large, what later steps report is noise. */
  private static final double RUINOUS_GROWTH = 1e8;

  final Pieces q;
  final Pieces x;

  private final int[] firstLabel;
  private final int[] lastLabel;
  private final double[] controllability;
  private final double[] growth;
  private int columns;

  StepLog(int n, MatrixPool pool) {
    q = new Pieces(n, pool);
    x = new Pieces(n, pool);
    firstLabel = new int[n];
    lastLabel = new int[n];
    controllability = new double[n];
    growth = new double[n];
  }

  /** Starts the record of a step, and forgets any later ones. */
  void begin(Block block, double blockReach) {
    firstLabel[block.column] = block.firstLabel;
    lastLabel[block.column] = block.lastLabel;
    controllability[block.column] = blockReach;
    growth[block.column] = Double.POSITIVE_INFINITY;
    columns = block.column + block.size;
  }

  /**
   * Records ‖B‖‖k‖ of a step over the size of the poles. Rounding errors in the poles grow as its
   * square.
   */
  void finish(Block block, double gainGrowth) {
    growth[block.column] = gainGrowth;
  }

  /** Keeps only the steps of the first {@code count} columns. */
  void truncate(int count) {
    columns = count;
  }

  /**
   * Returns the column of the first ruinous step, or else of the one with the largest gain; -1
   * without steps.
   */
  public int hardest() {
    int hardest = -1;
    for (int j = 0;
        j < columns && (hardest < 0 || growth[hardest] < RUINOUS_GROWTH);
        j += width(j)) {
      hardest = hardest < 0 || !(growth[j] <= growth[hardest]) ? j : hardest;
    }
    return hardest;
  }

  public double largestGrowth() {
    return columns == 0 ? 0 : growth[hardest()];
  }

  public int firstLabel(int column) {
    return firstLabel[column];
  }

  public int lastLabel(int column) {
    return lastLabel[column];
  }

  public double controllability(int column) {
    return controllability[column];
  }

  /** Carries the pieces to the caller's coordinates, as a factor with no zero column. */
  private void lift(Pieces pieces, Slice directions, FactoredMatrix weight) {
    int n = directions.rows();
    double[] from = directions.data();
    double[] to = pieces.lifted.shaped(n, columns).data();
    int rank = 0;
    for (int j = 0; j < columns; j += width(j)) {
      int second = (j + width(j) - 1) * n;
      for (int k = 0; k < width(j); k++) {
        double first = pieces.entries[4 * j + k];
        double last = pieces.entries[4 * j + 2 + k];
        if (first != 0 || last != 0) {
          for (int i = 0; i < n; i++) {
            to[rank * n + i] = from[j * n + i] * first + from[second + i] * last;
          }
          weight.signs[rank++] = pieces.signs[j + k];
        }
      }
    }
    // Even a view is an allocation, which a reusable solver must do without.
    if (weight.factor.data() != to || weight.factor.cols() != rank) {
      weight.factor = Dense.colsOf(pieces.lifted.current(), 0, rank);
    }
  }

  /** Lists the steps that moved something. */
  public List<Step> steps(Moves moves) {
    List<Step> steps = new ArrayList<>();
    for (int j = 0; j < columns; j += width(j)) {
      if (moves.moves(firstLabel[j])) {
        steps.add(
            new Step(
                values(moves.poles, j), values(moves.targets, j), controllability[j], growth[j]));
      }
    }
    return List.copyOf(steps);
  }

  /** Lists the poles whose step was skipped. */
  public List<Complex> skipped(Moves moves) {
    List<Complex> poles = new ArrayList<>();
    for (int j = 0; j < columns; j += width(j)) {
      if (!moves.moves(firstLabel[j])) {
        poles.addAll(values(moves.poles, j));
      }
    }
    return Spectrum.sorted(poles);
  }

  /** Returns the one or two entries of a spectrum that belong to a step. */
  public List<Complex> values(Spectrum spectrum, int column) {
    return Spectrum.sorted(
        IntStream.of(firstLabel[column], lastLabel[column])
            .distinct()
            .mapToObj(spectrum::get)
            .toList());
  }

  private int width(int column) {
    return firstLabel[column] == lastLabel[column] ? 1 : 2;
  }

  /** Fills a design with the sum of the logged steps. */
  public void assemble(Design design, Slice directions, Slice gains) {
    Blas.dgemm(Op.N, Op.T, 1, gains, directions, 0, design.k);
    lift(q, directions, design.q);
    lift(x, directions, design.s);
    design.q.base = null;
    design.s.base = null;
  }
}
