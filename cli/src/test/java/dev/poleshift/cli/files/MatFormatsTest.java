package dev.poleshift.cli.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Value;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The files of src-test-data/formats hold the same variables, as several programs save them. */
class MatFormatsTest {
  private static final Path FOLDER = Path.of("..", "src-test-data", "formats");
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "v4.mat",
        "v4-big-endian.mat",
        "v6.mat",
        "v7.mat",
        "v73.mat",
        "octave-text.mat",
        "result.mat",
        "result.m",
        "result.json"
      })
  void everyFormatGivesTheSameNumbers(String name) {
    Map<String, Value> variables = InputFile.read(FOLDER.resolve(name), any -> true);
    assertThat(TextFormatsTest.dense(variables.get("A")).shape()).isEqualTo("2x3");
    assertThat(TextFormatsTest.dense(variables.get("A")).re).containsExactly(1, 4, 2, 5, 0.1, -6);
    assertThat(TextFormatsTest.dense(variables.get("p")).im).containsExactly(2, -2);
    assertThat(TextFormatsTest.dense(variables.get("S")).re).containsExactly(0, 7, 0, 0, 8, 0);
    if (!name.startsWith("v4") && !name.startsWith("result")) {
      assertThat(TextFormatsTest.dense(variables.get("small")).re).containsExactly(-3, 4);
      assertThat(TextFormatsTest.dense(variables.get("half")).re).containsExactly(0.5);
      assertThat(TextFormatsTest.dense(variables.get("flags")).re).containsExactly(1, 0);
      assertThat(TextFormatsTest.dense(variables.get("none")).re).isEmpty();
      assertThat(TextFormatsTest.dense(variables.get("cube")).shape()).isEqualTo("2x1x2");
      assertThat(
              TextFormatsTest.dense(((Value.Struct) variables.get("plant")).fields().get().get("B"))
                  .re)
          .containsExactly(9, 10);
      assertThat(variables.get("label")).isInstanceOf(Value.Unusable.class);
      assertThat(variables).doesNotContainKey("B");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"r.mat", "r.m", "r.json"})
  void writingKeepsEveryBit(String name) {
    Random random = new Random(1);
    double[] bits =
        DoubleStream.concat(
                DoubleStream.of(
                    -0.0,
                    Double.MIN_VALUE,
                    Double.MAX_VALUE,
                    Double.NEGATIVE_INFINITY,
                    Double.NaN,
                    2e-3),
                random.longs().mapToDouble(Double::longBitsToDouble).filter(Double::isFinite))
            .limit(600)
            .toArray();
    Map<String, DenseArray> written =
        Map.of(
            "X",
            new DenseArray(20, 30, bits, null),
            "Z",
            new DenseArray(600, 1, bits, random.doubles(600).toArray()),
            "row",
            new DenseArray(1, 2, new double[] {1, -2}, null),
            "x",
            DenseArray.of(Double.POSITIVE_INFINITY),
            "tall",
            new DenseArray(3, 0, new double[0], null),
            "wide",
            new DenseArray(0, 3, new double[0], null));
    Path file = folder.resolve(name);
    new OutputFile(file).writeTemporary(OutputFile.writerFor(file).apply(written)).commit();
    assertThat(InputFile.read(file, any -> true))
        .hasSize(6)
        .allSatisfy(
            (key, value) ->
                assertThat(((DenseArray) value).isSameAs(written.get(key))).as(key).isTrue());
  }

  @Test
  void aHugeHeaderAllocatesNothing() throws IOException {
    byte[] old = Files.readAllBytes(FOLDER.resolve("v4.mat"));
    ByteBuffer.wrap(old).order(ByteOrder.LITTLE_ENDIAN).putInt(4, 40_000).putInt(8, 40_000);
    byte[] newer = Files.readAllBytes(FOLDER.resolve("v6.mat"));
    ByteBuffer.wrap(newer).order(ByteOrder.LITTLE_ENDIAN).putInt(160, 40_000).putInt(164, 40_000);
    for (byte[] bytes : List.of(old, newer)) {
      assertThatThrownBy(() -> TextFormatsTest.read("a.mat", bytes))
          .isInstanceOf(FileException.class)
          .hasMessageContaining("entries are missing");
    }
  }

  /** Whatever is done to a file, it is read or refused: nothing else is thrown. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "v4.mat",
        "v6.mat",
        "v7.mat",
        "v73.mat",
        "octave-text.mat",
        "result.m",
        "result.json",
        "table.csv",
        "sparse.mtx",
        "../problems/crane.m"
      })
  void damagedFilesAreRefusedCleanly(String name) throws IOException {
    byte[] whole = Files.readAllBytes(FOLDER.resolve(name));
    Random random = new Random(Long.getLong("poleshift.fuzzSeed", 1));
    int refused = 0;
    for (int trial = 0;
        trial
            < Integer.getInteger("poleshift.fuzzTrials", 1000) / (name.equals("v73.mat") ? 10 : 1);
        trial++) {
      byte[] bytes =
          Arrays.copyOf(whole, trial % 5 == 0 ? 1 + random.nextInt(whole.length) : whole.length);
      for (int k = random.nextInt(5); k > 0; k--) {
        bytes[random.nextInt(bytes.length)] =
            random.nextBoolean() ? (byte) random.nextInt(256) : whole[random.nextInt(whole.length)];
      }
      try {
        open(
            name.equals("v73.mat")
                ? InputFile.read(Files.write(folder.resolve(name), bytes), any -> true)
                : TextFormatsTest.read(name, bytes),
            0);
      } catch (FileException failure) {
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }

  private static void open(Map<String, Value> variables, int depth) {
    variables
        .values()
        .forEach(
            value -> {
              if (value instanceof Value.Struct struct && depth < 3) {
                open(struct.fields().get(), depth + 1);
              }
            });
  }
}
