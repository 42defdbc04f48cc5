/** Optimal regulators and estimators for given weights. */
@NullMarked
package dev.poleshift.lqr;

import org.jspecify.annotations.NullMarked;
