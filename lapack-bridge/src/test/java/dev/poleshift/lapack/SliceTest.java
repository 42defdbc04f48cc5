package dev.poleshift.lapack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.Random;
import org.junit.jupiter.api.Test;

class SliceTest {
  @Test
  void refusesLayoutsThatLeaveTheArray() {
    double[] data = new double[12];
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Slice.of(data, 1, 3, 4, 3))
        .withMessageContaining("needs 13");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Slice.of(data, 0, 3, 2, 2))
        .withMessageContaining("ld");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Slice.of(data, -1, 1, 1, 1))
        .withMessageContaining("negative");
    assertThatIllegalArgumentException().isThrownBy(() -> Slice.of(data, 0, 1, 65_537, 65_536));
    assertThatIllegalArgumentException().isThrownBy(() -> Slice.zeros(50_000, 50_000));
    assertThatThrownBy(() -> Slice.of(data, 0, 3, 3, 4).part(1, 1, 3, 1))
        .isInstanceOf(IndexOutOfBoundsException.class);
    assertThatThrownBy(() -> Slice.of(data, 0, 3, 3, 4).get(3, 0))
        .isInstanceOf(IndexOutOfBoundsException.class);
  }

  @Test
  void maxAbsSeesSignsInfinityAndNaN() {
    assertThat(Fixtures.matrix(new double[] {1, -3, 2}).maxAbs()).isEqualTo(3);
    assertThat(Fixtures.matrix(new double[] {1, Double.NEGATIVE_INFINITY}).maxAbs()).isInfinite();
    assertThat(Fixtures.matrix(new double[] {Double.NaN, Double.POSITIVE_INFINITY}).maxAbs())
        .isNaN();
  }

  @Test
  void overlapIsFoundExactlyWhenEntriesAreShared() {
    Random random = new Random(1);
    for (int trial = 0; trial < 2000; trial++) {
      double[] data = new double[60];
      Slice a = Slice.of(data, random.nextInt(20), 1 + random.nextInt(6), 1 + random.nextInt(4), 6);
      Slice b = Slice.of(data, random.nextInt(20), 1 + random.nextInt(6), 1 + random.nextInt(4), 6);
      a.fill(1);
      assertThat(catchThrowable(() -> Arguments.disjoint("a", a, "b", b)) != null)
          .isEqualTo(b.maxAbs() == 1);
    }
  }
}
