/** LQ regulators and Kalman filters for given weights, and the inverse LQR problem. */
@NullMarked
package dev.poleshift.lqr;

import org.jspecify.annotations.NullMarked;
