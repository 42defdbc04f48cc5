package dev.poleshift.cli.files.mat;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.format.Mat5Serializable;
import us.hebi.matlab.mat.format.Mat5Type;
import us.hebi.matlab.mat.format.Mat5WriteUtil;
import us.hebi.matlab.mat.types.AbstractArray;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Sink;

/**
 * Lets the MAT File Library (MFL) write an array directly. Its own matrix type would first copy the
 * entries one by one.
 */
final class Mat5Doubles extends AbstractArray
    implements Mat5Serializable, Mat5Serializable.Mat5Attributes {
  /** The tag of a variable stores its size in bytes, including the header, as an int. */
  private static final long MAX_DOUBLES = (Integer.MAX_VALUE - 1024) / Double.BYTES;

  private final DenseArray numbers;

  Mat5Doubles(DenseArray numbers) {
    super(Mat5.dims(numbers.rows, numbers.cols));
    this.numbers = numbers;
    if ((long) parts().size() * numbers.re.length > MAX_DOUBLES) {
      throw new FileException(
          "a "
              + numbers.shape()
              + " matrix exceeds the limit of 2 GB for a MAT file; give -o a name that ends in"
              + " .json, or use --low-rank with shift");
    }
  }

  private List<double[]> parts() {
    return numbers.im == null ? List.of(numbers.re) : List.of(numbers.re, numbers.im);
  }

  @Override
  public int getMat5Size(String name) {
    return Mat5.MATRIX_TAG_SIZE
        + Mat5WriteUtil.computeArrayHeaderSize(name, this)
        + parts().size() * Mat5Type.Double.computeSerializedSize(numbers.re.length);
  }

  @Override
  public void writeMat5(String name, boolean isGlobal, Sink sink) throws IOException {
    Mat5WriteUtil.writeMatrixTag(name, this, sink);
    Mat5WriteUtil.writeArrayHeader(name, isGlobal, this, sink);
    for (double[] part : parts()) {
      Mat5Type.Double.writeTag(part.length, sink);
      sink.writeDoubles(part, 0, part.length);
      Mat5Type.Double.writePadding(part.length, sink);
    }
  }

  @Override
  public MatlabType getType() {
    return MatlabType.Double;
  }

  @Override
  public boolean isLogical() {
    return false;
  }

  @Override
  public boolean isComplex() {
    return numbers.im != null;
  }

  @Override
  public int getNzMax() {
    return 0;
  }

  @Override
  public void close() {}

  @Override
  protected int subHashCode() {
    return Arrays.hashCode(numbers.re);
  }

  @Override
  protected boolean subEqualsGuaranteedSameClass(Object other) {
    return numbers.isSameAs(((Mat5Doubles) other).numbers);
  }
}
