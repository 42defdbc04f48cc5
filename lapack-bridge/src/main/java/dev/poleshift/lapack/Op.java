package dev.poleshift.lapack;

/** Whether a routine uses an operand as it is or transposed. */
public enum Op {
  /** The operand as it is. */
  N,
  /** The operand's transpose. */
  T;

  int rows(Slice a) {
    return this == N ? a.rows() : a.cols();
  }

  int cols(Slice a) {
    return this == N ? a.cols() : a.rows();
  }
}
