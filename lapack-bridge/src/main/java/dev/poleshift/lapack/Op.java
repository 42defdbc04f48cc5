package dev.poleshift.lapack;

/** Whether a routine uses an operand directly or transposed. */
public enum Op {
  /** The operand is not transposed. */
  N,
  /** The operand is transposed. */
  T;

  int rows(Slice a) {
    return this == N ? a.rows() : a.cols();
  }

  int cols(Slice a) {
    return this == N ? a.cols() : a.rows();
  }
}
