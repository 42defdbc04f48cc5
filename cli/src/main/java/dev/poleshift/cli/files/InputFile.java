package dev.poleshift.cli.files;

import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.data.Limits;
import dev.poleshift.cli.files.data.Value;
import dev.poleshift.cli.files.json.JsonFormat;
import dev.poleshift.cli.files.mat.Mat4Format;
import dev.poleshift.cli.files.mat.Mat5Format;
import dev.poleshift.cli.files.mat.Mat73Format;
import dev.poleshift.cli.files.mat.OctaveTextFormat;
import dev.poleshift.cli.files.script.ScriptFormat;
import dev.poleshift.cli.files.table.MatrixMarket;
import dev.poleshift.cli.files.table.TextTable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Reads a file in the format that its content shows, whatever its name. */
public final class InputFile {
  private static final int HEADER_BYTES = 520;
  private static final Pattern OCTAVE_TEXT =
      Pattern.compile("^[#%] name: .*\\n[#%] type: ", Pattern.MULTILINE);
  private static final Pattern ASSIGNMENT =
      Pattern.compile("^[ \\t]*+(?!sep=)[A-Za-z][\\w.]*+[ \\t]*+=[ \\t]*+\\[", Pattern.MULTILINE);

  private InputFile() {}

  /**
   * Reads the variables whose names are wanted, with all structs and models. Others may be left
   * out.
   */
  public static Map<String, Value> read(Path file, Predicate<String> wanted) {
    try {
      if (Files.isDirectory(file)) {
        throw new FileException("it is a folder");
      }
      if (!Files.isRegularFile(file)) {
        return readStream(file, wanted);
      }
      byte[] head;
      try (InputStream in = Files.newInputStream(file)) {
        head = in.readNBytes(HEADER_BYTES);
      }
      if (Mat73Format.recognizes(head)) {
        return Mat73Format.read(file, wanted);
      }
      try (FileChannel channel = FileChannel.open(file)) {
        if (channel.size() > Integer.MAX_VALUE) {
          throw new FileException(
              "it is past the limit of 2 GB for this format; save only the problem's matrices, or"
                  + " save with -v7.3");
        }
        return read(
            file.toString(), channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()), wanted);
      }
    } catch (NoSuchFileException e) {
      throw new FileException("there is no such file", e);
    } catch (AccessDeniedException e) {
      throw new FileException("there is no permission to read it", e);
    } catch (IOException e) {
      throw new FileException("it cannot be read: " + e.getMessage(), e);
    }
  }

  /** A pipe can be read only once, and may never end. */
  private static Map<String, Value> readStream(Path file, Predicate<String> wanted)
      throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return read(file.toString(), ByteBuffer.wrap(Limits.readAll(in)), wanted);
    }
  }

  static Map<String, Value> read(String name, ByteBuffer bytes, Predicate<String> wanted) {
    byte[] head = new byte[Math.min(HEADER_BYTES, bytes.limit())];
    bytes.get(0, head);
    String start = new String(head, StandardCharsets.ISO_8859_1);
    if (Mat5Format.recognizes(start)) {
      return Mat5Format.read(bytes, wanted);
    }
    if (Mat4Format.recognizes(bytes)) {
      return Mat4Format.read(bytes, wanted);
    }
    if (start.startsWith("PK\3\4")
        || start.startsWith("\u00d0\u00cf\u0011\u00e0")
        || start.startsWith("\u0093NUMPY")) {
      throw new FileException(
          "it is a workbook, an archive or a NumPy file; export it as CSV, or with"
              + " scipy.io.savemat");
    }
    if (start.startsWith("Octave-1-") || start.startsWith("\u001f\u008b")) {
      throw new FileException(
          "it is compressed or in Octave's binary format; unpack it, or save with -v7");
    }
    String text = TextDecoder.text(bytes);
    String lower = name.toLowerCase(Locale.ROOT);
    String first = text.substring(0, Math.min(text.length(), 4 * HEADER_BYTES)).stripLeading();
    if (text.isBlank()) {
      throw new FileException("it is empty");
    }
    if (first.regionMatches(true, 0, "%%MatrixMarket", 0, 14)) {
      return Map.of(Value.UNNAMED, MatrixMarket.read(text));
    }
    if (OCTAVE_TEXT.matcher(first).find()) {
      return OctaveTextFormat.read(text);
    }
    if (lower.endsWith(".m")) {
      return ScriptFormat.read(text);
    }
    if (lower.endsWith(".json") || first.startsWith("{") || first.startsWith("[[")) {
      return JsonFormat.read(text);
    }
    return ASSIGNMENT.matcher(first).find()
        ? ScriptFormat.read(text)
        : Map.of(Value.UNNAMED, TextTable.read(text));
  }
}
