package dev.poleshift.cli.files.data;

import java.util.stream.DoubleStream;
import org.apache.commons.numbers.complex.Complex;

/**
 * Gathers numbers in the order in which text gives them. It grows with them, so no header can make
 * it large.
 */
public final class RowCollector {
  private final DoubleStream.Builder re = DoubleStream.builder();
  private final DoubleStream.Builder im = DoubleStream.builder();
  private long count;

  public void add(Complex value) {
    re.add(value.real());
    im.add(value.imag());
    count++;
  }

  public long count() {
    return count;
  }

  /** Takes the numbers as a matrix that was written row by row. */
  public DenseArray byRows(int rows, int cols) {
    DenseArray transpose = byColumns(/* rows= */ cols, /* cols= */ rows, 1);
    return transpose.transposed(false);
  }

  public DenseArray byColumns(int rows, int cols, int pages) {
    if (count != (long) rows * cols) {
      throw new FileException(
          "it has "
              + count
              + " numbers where "
              + (long) rows * cols
              + " are announced; it may be cut short");
    }
    return new DenseArray(rows, cols, pages, re.build().toArray(), im.build().toArray());
  }
}
