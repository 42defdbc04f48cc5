package dev.poleshift.lapack;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.JavaBLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import dev.ludovic.netlib.lapack.JavaLAPACK;
import dev.ludovic.netlib.lapack.LAPACK;
import dev.ludovic.netlib.lapack.NativeLAPACK;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.netlib.util.intW;

/**
 * The BLAS and LAPACK interfaces of netlib, initialized without its informational log messages.
 * netlib can bind to a native library only once in a JVM.
 */
record Netlib(BLAS blas, LAPACK lapack) {
  static final String LAPACK_PATH = "dev.ludovic.netlib.lapack.nativeLibPath";
  private static final String BLAS_PATH = "dev.ludovic.netlib.blas.nativeLibPath";
  private static final String LAPACK_ALLOW_NATIVE = "dev.ludovic.netlib.lapack.allowNative";

  /** Binds to the library at {@code path}. */
  static Netlib onLibrary(String path) {
    return start(Map.of(BLAS_PATH, path, LAPACK_PATH, path), Netlib::bindNative);
  }

  /** Binds to the library that netlib finds by default. */
  static Netlib onDefaultLibrary() {
    return start(Map.of(), Netlib::bindNative);
  }

  static Netlib onJava() {
    return start(
        Map.of(BLAS.ALLOW_NATIVE_BLAS, "false", LAPACK_ALLOW_NATIVE, "false"),
        () -> new Netlib(JavaBLAS.getInstance(), JavaLAPACK.getInstance()));
  }

  private static Netlib bindNative() {
    return new Netlib(NativeBLAS.getInstance(), NativeLAPACK.getInstance());
  }

  private static Netlib start(Map<String, String> properties, Supplier<Netlib> binding) {
    Logger logger = Logger.getLogger("dev.ludovic.netlib");
    Level level = logger.getLevel();
    Map<String, String> previous = new HashMap<>();
    properties.forEach((key, value) -> previous.put(key, System.setProperty(key, value)));
    logger.setLevel(Level.WARNING);
    try {
      Netlib netlib = binding.get();
      netlib.selfTest();
      return netlib;
    } finally {
      logger.setLevel(level);
      previous.forEach(
          (key, value) -> {
            if (value == null) {
              System.clearProperty(key);
            } else {
              System.setProperty(key, value);
            }
          });
    }
  }

  /**
   * Tests BLAS and LAPACK once. This also fills the static cache of the Java dlamch, which can loop
   * forever if several threads initialize it at the same time.
   */
  private void selfTest() {
    lapack.dlamch("E");

    double[] product = new double[1];
    blas.dgemm("N", "N", 1, 1, 1, 1, new double[] {2}, 1, new double[] {2}, 1, 0, product, 1);
    lapack.dpotrf("L", 1, product, 1, new intW(0));
    if (product[0] != 2) {
      throw new IllegalStateException("it gave a wrong result in a self-test");
    }
  }
}
