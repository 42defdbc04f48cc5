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

/** netlib's two interfaces, started quietly. netlib binds to a native library once per JVM. */
record Netlib(BLAS blas, LAPACK lapack) {
  static final String LAPACK_PATH = "dev.ludovic.netlib.lapack.nativeLibPath";
  private static final String BLAS_PATH = "dev.ludovic.netlib.blas.nativeLibPath";
  private static final String LAPACK_ALLOW_NATIVE = "dev.ludovic.netlib.lapack.allowNative";

  /** Binds to the library at {@code path}. */
  static Netlib onLibrary(String path) {
    return start(Map.of(BLAS_PATH, path, LAPACK_PATH, path), Netlib::bindNative);
  }

  /** Binds to the library that netlib looks for by itself. */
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
    Logger chatter = Logger.getLogger("dev.ludovic.netlib");
    Level level = chatter.getLevel();
    Map<String, String> before = new HashMap<>();
    properties.forEach((key, value) -> before.put(key, System.setProperty(key, value)));
    chatter.setLevel(Level.WARNING);
    try {
      Netlib netlib = binding.get();
      netlib.warmUp();
      return netlib;
    } finally {
      chatter.setLevel(level);
      before.forEach(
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
   * Tries both parts once. In Java that fills the static cache of dlamch, on which threads that
   * race would loop forever.
   */
  private void warmUp() {
    lapack.dlamch("E");

    double[] product = new double[1];
    blas.dgemm("N", "N", 1, 1, 1, 1, new double[] {2}, 1, new double[] {2}, 1, 0, product, 1);
    lapack.dpotrf("L", 1, product, 1, new intW(0));
    if (product[0] != 2) {
      throw new IllegalStateException("it computes wrong results");
    }
  }
}
