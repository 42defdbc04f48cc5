/** The inverse LQR problem, and the cost of a sampled regulator. Not exported. */
@NullMarked
package dev.poleshift.internal.lqr;

import org.jspecify.annotations.NullMarked;
