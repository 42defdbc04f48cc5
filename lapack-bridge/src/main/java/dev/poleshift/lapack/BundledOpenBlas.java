package dev.poleshift.lapack;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas_nolapack;

/** Loads the bundled OpenBLAS. No other class uses JavaCPP, because that dependency is optional. */
final class BundledOpenBlas {
  private BundledOpenBlas() {}

  /** Extracts the library and those it depends on, loads it and returns its path. */
  static Path load() throws IOException {
    // Despite its name, this library includes LAPACK. Only JavaCPP's bindings omit it.
    Path folder = Path.of(Loader.load(openblas_nolapack.class)).getParent();
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> file.getFileName().toString().startsWith("libopenblas_nolapack."))
          .findFirst()
          .orElseThrow(() -> new IOException("the OpenBLAS library was not found in " + folder));
    }
  }

  static String version() {
    return openblas_nolapack.OPENBLAS_VERSION.strip();
  }

  /** Returns the number of threads that was last set, or a negative number if none was set. */
  static synchronized int threads() {
    return openblas_nolapack.blas_get_num_threads();
  }

  static synchronized void setThreads(int count) {
    openblas_nolapack.blas_set_num_threads(count);
  }
}
