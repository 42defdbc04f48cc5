package dev.poleshift.cli.files;

import static java.util.Objects.requireNonNull;

import dev.poleshift.cli.files.data.DenseArray;
import dev.poleshift.cli.files.data.FileException;
import dev.poleshift.cli.files.json.JsonFormat;
import dev.poleshift.cli.files.mat.Mat5Format;
import dev.poleshift.cli.files.script.ScriptFormat;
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
public final class OutputFile {
  /** Writes a file's whole content. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private final Path path;

  /** Checks the place, so that a mistake in it costs no computing time. */
  public OutputFile(Path given) {
    try {
      // Writing through a link keeps the link.
      path = Files.exists(given) ? given.toRealPath() : given.toAbsolutePath();
    } catch (IOException e) {
      throw new FileException("it cannot be reached: " + e.getMessage(), e);
    }
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      throw new FileException("it is not a regular file");
    }
    Path folder = requireNonNull(path.getParent());
    if (!Files.isDirectory(folder)) {
      throw new FileException("its folder does not exist");
    }
    if (!Files.isWritable(folder) || (Files.exists(path) && !Files.isWritable(path))) {
      throw new FileException("there is no permission to write it");
    }
  }

  /** Returns the writer of the format that a file's extension names. */
  public static Function<Map<String, DenseArray>, Content> writerFor(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    return switch (name.substring(Math.max(0, name.lastIndexOf('.')))) {
      case ".mat" -> variables -> out -> Mat5Format.write(variables, out);
      case ".m" -> variables -> out -> ScriptFormat.write(variables, out);
      case ".json" -> variables -> out -> JsonFormat.write(variables, out);
      default -> throw new FileException("a result's name must end in .mat, .m or .json");
    };
  }

  public boolean isSameAs(Path other) {
    try {
      return Files.exists(path) && Files.exists(other) && Files.isSameFile(path, other);
    } catch (IOException e) {
      throw new FileException("it cannot be reached: " + e.getMessage(), e);
    }
  }

  /**
   * Writes the content beside the file. {@link TemporaryFile#commit} then puts it in the file's
   * place.
   */
  public TemporaryFile writeTemporary(Content content) {
    TemporaryFile file = new TemporaryFile();
    try {
      try (OutputStream out =
          new BufferedOutputStream(
              Files.newOutputStream(file.temporaryPath, StandardOpenOption.CREATE_NEW))) {
        content.writeTo(out);
      }
      try (FileChannel written = FileChannel.open(file.temporaryPath, StandardOpenOption.WRITE)) {
        written.force(false);
      }
      if (Files.exists(path)
          && path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
        Files.setPosixFilePermissions(file.temporaryPath, Files.getPosixFilePermissions(path));
      }
    } catch (IOException e) {
      throw new FileException("it cannot be written: " + e.getMessage(), e);
    }
    return file;
  }

  /**
   * A finished file under a temporary name. It is deleted when the program ends, unless it is
   * published.
   */
  public final class TemporaryFile {
    private final Path temporaryPath =
        path.resolveSibling(".poleshift-" + UUID.randomUUID() + ".tmp");

    private TemporaryFile() {
      temporaryPath.toFile().deleteOnExit();
    }

    public void commit() {
      try {
        Files.move(temporaryPath, path, StandardCopyOption.ATOMIC_MOVE);
      } catch (IOException e) {
        throw new FileException("it cannot be replaced: " + e.getMessage(), e);
      }
    }
  }
}
