package dev.poleshift;

import java.util.Optional;
import org.apache.commons.numbers.complex.Complex;

/**
 * The matrices A and E of a plant E dx/dt = Ax + Bu, given only through products and solves with
 * their transposes. A simulation code can thus keep its matrices in its own format, on any number
 * of machines.
 *
 * <p>All calls come from the thread that started the solver. Arrays have n entries and belong to
 * the solver: an operator must not keep them, or modify the argument x.
 */
public interface PlantOperator {
  /** Returns the number of states, n. */
  int states();

  /** Computes y = Aᵀx. */
  void applyATransposed(double[] x, double[] y);

  /** Computes y = Eᵀx. By default E is the identity. */
  default void applyETransposed(double[] x, double[] y) {
    System.arraycopy(x, 0, y, 0, x.length);
  }

  /**
   * Prepares to solve with Aᵀ − shift·Eᵀ, to nearly full precision; the solver is then called some
   * dozens of times. The default is empty: poles are then found from products alone, which needs E
   * = I and is slow for a stiff plant.
   */
  default Optional<ShiftedSolver> shifted(Complex shift) {
    return Optional.empty();
  }

  /** Solves with one shifted matrix. */
  @FunctionalInterface
  interface ShiftedSolver {
    /**
     * Overwrites re + i·im with (Aᵀ − shift·Eᵀ)⁻¹ times it. For a real shift, {@code im} is empty.
     * A singular matrix may give NaN.
     */
    void solve(double[] re, double[] im);
  }
}
