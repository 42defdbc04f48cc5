package dev.poleshift.internal.dense;

import java.util.AbstractList;
import java.util.List;
import java.util.function.Supplier;
import org.apache.commons.numbers.complex.Complex;

/**
 * A list of poles that is computed on first use, because the eigenvalues can cost as much as the
 * solution itself.
 */
public final class LazyPoles extends AbstractList<Complex> {
  private Supplier<List<Complex>> source;

  public LazyPoles(Supplier<List<Complex>> source) {
    this.source = source;
  }

  @Override
  public Complex get(int index) {
    return poles().get(index);
  }

  @Override
  public int size() {
    return poles().size();
  }

  private synchronized List<Complex> poles() {
    List<Complex> poles = source.get();
    source = () -> poles;
    return poles;
  }
}
