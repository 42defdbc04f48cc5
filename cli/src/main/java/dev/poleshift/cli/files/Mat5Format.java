package dev.poleshift.cli.files;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Predicate;
import us.hebi.matlab.mat.format.BufferAllocator;
import us.hebi.matlab.mat.format.Mat5;
import us.hebi.matlab.mat.types.Array;
import us.hebi.matlab.mat.types.MatFile;
import us.hebi.matlab.mat.types.MatlabType;
import us.hebi.matlab.mat.types.Matrix;
import us.hebi.matlab.mat.types.Sink;
import us.hebi.matlab.mat.types.Sinks;
import us.hebi.matlab.mat.types.Sources;
import us.hebi.matlab.mat.types.Sparse;

/** MAT files of versions 5 to 7, through MFL. */
final class Mat5Format {
  private Mat5Format() {}

  static Map<String, Value> read(Path file, Predicate<String> wanted) throws IOException {
    Map<String, Value> variables = new LinkedHashMap<>();
    try (FileChannel channel = FileChannel.open(file)) {
      ByteBuffer bytes = channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size());
      MatFile content =
          Mat5.newReader(Sources.wrap(bytes))
              .disableSubsystemProcessing()
              .setEntryFilter(header -> wanted.test(header.getName()))
              .readMat();
      for (MatFile.Entry entry : content.getEntries()) {
        variables.put(entry.getName(), convert(entry.getValue()));
      }
    }
    return variables;
  }

  private static Value convert(Array array) {
    if (array instanceof Sparse sparse) {
      SparseNumbers entries = new SparseNumbers(sparse.getNumRows(), sparse.getNumCols());
      sparse.forEach(entries::add);
      return entries;
    }
    if (!(array instanceof Matrix matrix)) {
      return new Value.Unusable("a " + array.getType());
    }
    double[] re = new double[matrix.getNumElements()];
    double[] im = new double[matrix.isComplex() ? re.length : 0];
    Arrays.setAll(re, matrix::getDouble);
    Arrays.setAll(im, matrix::getImaginaryDouble);
    return new Numbers(matrix.getNumRows(), matrix.getNumCols(), re, im);
  }

  static void write(Map<String, Numbers> variables, OutputStream out) throws IOException {
    MatFile content = Mat5.newMatFile();
    variables.forEach(
        (name, numbers) -> {
          double[] im = numbers.im;
          Matrix matrix =
              Mat5.newNumerical(
                  Mat5.dims(numbers.rows, numbers.cols),
                  MatlabType.Double,
                  false,
                  im != null,
                  new HeapAllocator());
          for (int i = 0; i < numbers.re.length; i++) {
            matrix.setDouble(i, numbers.re[i]);
            if (im != null) {
              matrix.setImaginaryDouble(i, im[i]);
            }
          }
          content.addArray(name, matrix);
        });
    try (Sink sink = Sinks.wrapNonSeeking(out, 1 << 16)) {
      // Random digits hardly compress, and deflating a large Q takes longer than computing it.
      Mat5.newWriter(sink).setDeflateLevel(0).writeMat(content);
    }
  }

  /** Keeps MFL on the heap, where the limits apply and no native memory has to be freed. */
  static final class HeapAllocator implements BufferAllocator {
    @Override
    public ByteBuffer allocate(int size) {
      Limits.bytes(size);
      return ByteBuffer.allocate(size);
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
