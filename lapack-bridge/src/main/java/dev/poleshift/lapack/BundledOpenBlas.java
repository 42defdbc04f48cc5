package dev.poleshift.lapack;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas_nolapack;

/** The only class that touches JavaCPP, which a user may leave out. */
final class BundledOpenBlas {
  private BundledOpenBlas() {}

  /** Extracts the library with its siblings, loads it and returns its path. */
  static Path load() throws IOException {
    // Despite the name this is the whole of OpenBLAS; only JavaCPP's own bindings lack LAPACK.
    Path folder = Path.of(Loader.load(openblas_nolapack.class)).getParent();
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("libopenblas_nolapack."))
          .findFirst()
          .orElseThrow(() -> new IOException("no OpenBLAS in " + folder));
    }
  }

  static String version() {
    return openblas_nolapack.OPENBLAS_VERSION.strip();
  }

  /** Returns the count last set, or a negative number before that. */
  static synchronized int threads() {
    return openblas_nolapack.blas_get_num_threads();
  }

  static synchronized void setThreads(int count) {
    openblas_nolapack.blas_set_num_threads(count);
  }
}
