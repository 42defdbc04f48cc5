/** Feedback design: LQ pole shifting and the solvers round it. */
module dev.poleshift {
  requires dev.poleshift.lapack;
  requires transitive org.apache.commons.numbers.complex;
  requires ejml.core;
  requires ejml.dsparse;
  requires static transitive org.jspecify;

  exports dev.poleshift;
  exports dev.poleshift.analysis;
  exports dev.poleshift.equations;
  exports dev.poleshift.hinf;
  exports dev.poleshift.lqr;
  exports dev.poleshift.place;
  exports dev.poleshift.shift;
}
