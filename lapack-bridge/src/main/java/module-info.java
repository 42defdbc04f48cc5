/** Calls BLAS and LAPACK with checked arguments. The default library is a bundled OpenBLAS. */
module dev.poleshift.lapack {
  requires arpack.combined.all;
  requires dev.ludovic.netlib.blas;
  requires dev.ludovic.netlib.lapack;
  requires java.logging;
  requires static org.bytedeco.openblas;
  requires static transitive org.jspecify;

  exports dev.poleshift.lapack to
      dev.poleshift;
}
