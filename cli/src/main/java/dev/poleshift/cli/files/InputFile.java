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

/** Reads an input file. The format is detected mainly from the content, not from the name. */
public final class InputFile {
  private static final int HEADER_BYTES = 520;
  private static final Pattern OCTAVE_TEXT =
      Pattern.compile("^[#%] name: .*\\n[#%] type: ", Pattern.MULTILINE);
  private static final Pattern ASSIGNMENT =
      Pattern.compile("^[ \\t]*+(?!sep=)[A-Za-z][\\w.]*+[ \\t]*+=[ \\t]*+\\[", Pattern.MULTILINE);

  private InputFile() {}

  /**
   * Reads the variables whose names match {@code wanted}, and all structs and model objects. Other
   * variables may be omitted.
   */
  public static Map<String, Value> read(Path file, Predicate<String> wanted) {
    try {
      if (Files.isDirectory(file)) {
        throw new FileException("this is a folder; give the name of a file");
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
              "the file exceeds the limit of 2 GB for this format; save only the matrices of the"
                  + " problem, or save with -v7.3");
        }
        return read(
            file.toString(), channel.map(FileChannel.MapMode.READ_ONLY, 0, channel.size()), wanted);
      }
    } catch (NoSuchFileException e) {
      throw new FileException("there is no such file; check the name and the folder", e);
    } catch (AccessDeniedException e) {
      throw new FileException(
          "you do not have permission to read the file; change its permissions", e);
    } catch (IOException e) {
      throw new FileException(
          "the file cannot be read (" + e.getMessage() + "); check the path and the drive", e);
    }
  }

  /** Reads a pipe, which can be read only once and has no known length. */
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
          "workbooks, archives and NumPy files are not supported; export the data as CSV, or save"
              + " it with scipy.io.savemat");
    }
    if (start.startsWith("Octave-1-") || start.startsWith("\u001f\u008b")) {
      throw new FileException(
          "gzip files and Octave's binary format are not supported; decompress the file, or save it"
              + " with -v7");
    }
    String text = TextDecoder.text(bytes);
    String lower = name.toLowerCase(Locale.ROOT);
    String first = text.substring(0, Math.min(text.length(), 4 * HEADER_BYTES)).stripLeading();
    if (text.isBlank()) {
      throw new FileException("the file is empty; save the data again, or give another file");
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
