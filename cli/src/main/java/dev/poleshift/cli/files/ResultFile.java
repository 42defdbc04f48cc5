package dev.poleshift.cli.files;

import static java.util.Objects.requireNonNull;

import dev.poleshift.cli.files.data.FileFault;
import dev.poleshift.cli.files.data.Numbers;
import dev.poleshift.cli.files.json.JsonFormat;
import dev.poleshift.cli.files.mat.Mat5Format;
import dev.poleshift.cli.files.script.Script;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/** A file to be written. It is replaced in one step, so a failure leaves the old one as it was. */
public final class ResultFile {
  /** Writes a file's whole content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private final Path path;

  /** Checks the place, so that a mistake in it costs no computing time. */
  public ResultFile(Path given) {
    try {
      // Writing through a link keeps the link.
      path = Files.exists(given) ? given.toRealPath() : given.toAbsolutePath();
    } catch (IOException e) {
      throw new FileFault("it cannot be reached: " + e.getMessage(), e);
    }
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new FileFault("it is not a regular file");
    }
    Path folder = requireNonNull(path.getParent());
    if (!Files.isDirectory(folder)) {
      throw new FileFault("its folder does not exist");
    }
    if (!Files.isWritable(folder) || (Files.exists(path) && !Files.isWritable(path))) {
      throw new FileFault("there is no permission to write it");
    }
  }

  /** Returns the writer of the format that a file's extension names. */
  public static Function<Map<String, Numbers>, Content> formatOf(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    return switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
      case ".mat" -> variables -> out -> Mat5Format.write(variables, out);
      case ".m" -> variables -> out -> Script.write(variables, out);
      case ".json" -> variables -> out -> JsonFormat.write(variables, out);
      default -> throw new FileFault("a result's name must end in .mat, .m or .json");
    };
  }

  public boolean isSameAs(Path other) {
    try {
      return Files.exists(path) && Files.exists(other) && Files.isSameFile(path, other);
    } catch (IOException e) {
      throw new FileFault("it cannot be reached: " + e.getMessage(), e);
    }
  }

  /** Writes the content beside the file. {@link Draft#publish} then puts it in the file's place. */
  public Draft draft(Content content) {
    Draft draft = new Draft();
    try {
      try (OutputStream out =
          new BufferedOutputStream(
              Files.newOutputStream(draft.temporary, StandardOpenOption.CREATE_NEW))) {
        content.writeTo(out);
      }
      try (FileChannel written = FileChannel.open(draft.temporary, StandardOpenOption.WRITE)) {
        written.force(false);
      }
      if (Files.exists(path)
          && path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(draft.temporary, Files.getPosixFilePermissions(path));
      }
    } catch (IOException e) {
      throw new FileFault("it cannot be written: " + e.getMessage(), e);
    }
    return draft;
  }

  /**
   * A finished file under a temporary name. It is deleted when the program ends, unless it is
   * published.
   */
  public final class Draft {
    private final Path temporary = path.resolveSibling(".poleshift-" + UUID.randomUUID() + ".tmp");

    private Draft() {
      temporary.toFile().deleteOnExit();
    }

    public void publish() {
      try {
        Files.move(temporary, path, StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        throw new FileFault("it cannot be replaced: " + e.getMessage(), e);
      }
    }
  }
}
