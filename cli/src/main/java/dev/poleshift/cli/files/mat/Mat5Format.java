package dev.poleshift.cli.files.mat;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.NumberText;
import dev.poleshift.cli.files.data.SparseArray;
import dev.poleshift.cli.files.data.Value;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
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

/** Reads and writes MAT files of versions 5 to 7 with the MAT File Library (MFL). */
public final class Mat5Format {
  private static final int HEADER = 128;

  /** A variable's name and class lie within this many bytes of its start. */
  private static final int PREFIX_BYTES = 4096;

  private Mat5Format() {}

  public static boolean recognizes(String start) {
    return start.startsWith("MATLAB 5.0")
        || start.startsWith("\0\1IM", HEADER - 4)
        || start.startsWith("\1\0MI", HEADER - 4);
  }

  public static Map<String, Value> read(ByteBuffer file, Predicate<String> wanted) {
    if (file.limit() < HEADER) {
      throw Mat5Element.damaged();
    }
    ByteBuffer bytes =
        file.duplicate()
            .order(file.get(HEADER - 2) == 'I' ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
    Map<String, Value> variables = new LinkedHashMap<>();
    for (int offset = HEADER; offset < bytes.limit(); ) {
      Mat5Element stored = Mat5Element.at(bytes, offset, false);
      Mat5Element start = decompressed(stored, true);
      String name = start.part(start.matrixClass() == Mat5Element.OPAQUE ? 1 : 2).text();
      Value value = value(start, () -> decompressed(stored, false), wanted.test(name), wanted);
      // The variable without a name holds the internal data of objects.
      if (!name.isEmpty() && value != null) {
        variables.put(name, value);
      }
      offset += stored.length();
    }
    return variables;
  }

  private static Mat5Element decompressed(Mat5Element stored, boolean onlyStart) {
    if (stored.type() != Mat5Element.COMPRESSED) {
      return stored;
    }
    byte[] compressed =
        new byte
            [onlyStart
                ? Math.min(stored.data().limit(), 16 * PREFIX_BYTES)
                : stored.data().limit()];
    stored.data().get(0, compressed);
    try (InputStream in = new InflaterInputStream(new ByteArrayInputStream(compressed))) {
      return Mat5Element.at(
          ByteBuffer.wrap(onlyStart ? in.readNBytes(PREFIX_BYTES) : Limits.readAll(in))
              .order(stored.data().order()),
          0,
          onlyStart);
    } catch (IOException e) {
      throw FileException.damaged("a variable cannot be decompressed", e);
    }
  }

  /** Returns null for a variable that the command does not need. */
  private static @Nullable Value value(
      Mat5Element start, Supplier<Mat5Element> whole, boolean needed, Predicate<String> wanted) {
    if (!start.data().hasRemaining()) {
      return DenseArray.EMPTY;
    }
    int type = start.matrixClass();
    if (type == Mat5Element.OBJECT || type == Mat5Element.OPAQUE) {
      return Value.ofObject(start.part(3).text());
    }
    if (type == Mat5Element.STRUCT && start.entries() == 1) {
      return new Value.Struct(() -> fields(whole.get(), wanted));
    }
    if (!needed) {
      return null;
    }
    Mat5Element matrix = whole.get();
    return matrix.holdsNumbers()
        ? matrix.realDoubles().orElseGet(() -> numbers(matrix))
        : new Value.Unusable(
            type == Mat5Element.CELL
                ? "a cell array"
                : type == Mat5Element.STRUCT ? "an array of structs" : "text or a function");
  }

  private static Map<String, Value> fields(Mat5Element struct, Predicate<String> wanted) {
    Map<String, Value> fields = new LinkedHashMap<>();
    struct
        .fields()
        .forEach(
            (name, field) ->
                Optional.ofNullable(value(field, () -> field, wanted.test(name), wanted))
                    .ifPresent(value -> fields.put(name, value)));
    return fields;
  }

  /** Passes one numeric variable to MFL, wrapped as a MAT file of its own. */
  private static Value numbers(Mat5Element matrix) {
    ByteBuffer data = matrix.data().duplicate().order(matrix.data().order());
    Limits.requireMemory(3L * data.limit());
    ByteBuffer file = ByteBuffer.allocate(HEADER + 8 + data.limit()).order(data.order());
    file.put("MATLAB 5.0 MAT-file".getBytes(StandardCharsets.US_ASCII))
        .position(HEADER - 4)
        .putShort((short) 0x0100)
        .putShort((short) ('M' << 8 | 'I'))
        .putInt(Mat5Element.MATRIX)
        .putInt(data.limit())
        .put(data)
        .flip();
    int mislabelled = matrix.mislabelledLogicalTagOffset();
    if (mislabelled >= 0) {
      int tag = HEADER + 8 + mislabelled;
      file.putInt(tag, (file.getInt(tag) & ~0xffff) | Mat5Element.UINT8);
    }
    try {
      return convert(
          Mat5.newReader(Sources.wrap(file))
              .setBufferAllocator(new HeapAllocator())
              .readMat()
              .getEntries()
              .iterator()
              .next()
              .getValue());
    } catch (FileException failure) {
      throw failure;
    } catch (IOException | RuntimeException e) {
      throw FileException.damaged(
          "the entries of " + NumberText.quoted(matrix.part(2).text()) + " do not match its header",
          e);
    }
  }

  private static Value convert(Array array) {
    if (array instanceof Sparse sparse) {
      SparseArray entries = new SparseArray(sparse.getNumRows(), sparse.getNumCols());
      sparse.forEach(entries::add);
      return entries;
    }
    Matrix matrix = (Matrix) array;
    double[] re = new double[matrix.getNumElements()];
    double[] im = new double[matrix.isComplex() ? re.length : 0];
    // MFL reads an unsigned 64-bit integer as a signed one.
    DoubleUnaryOperator exact =
        x -> x < 0 && matrix.getType() == MatlabType.UInt64 ? x + 0x1p64 : x;
    Arrays.setAll(re, i -> exact.applyAsDouble(matrix.getDouble(i)));
    Arrays.setAll(im, i -> exact.applyAsDouble(matrix.getImaginaryDouble(i)));
    int pages = re.length == 0 ? 1 : re.length / matrix.getNumRows() / matrix.getNumCols();
    return new DenseArray(matrix.getNumRows(), matrix.getNumCols() * pages, pages, re, im);
  }

  public static void write(Map<String, DenseArray> variables, OutputStream out) throws IOException {
    MatFile content = Mat5.newMatFile();
    variables.forEach((name, numbers) -> content.addArray(name, new Mat5Doubles(numbers)));
    try (Sink sink = Sinks.wrapNonSeeking(out, 1 << 16)) {
      // Computed values hardly compress, and compressing a large Q takes longer than computing it.
      Mat5.newWriter(sink).setDeflateLevel(0).writeMat(content);
    }
  }

  /**
   * Makes MFL allocate on the heap, where the limits apply and no native memory has to be freed.
   */
  static final class HeapAllocator implements BufferAllocator {
    @Override
    public ByteBuffer allocate(int size) {
      Limits.requireMemory(size);
      return ByteBuffer.allocate(size);
    }

    @Override
    public void release(ByteBuffer buffer) {}
  }
}
