/** The matrix exponential and the zero-order hold. Not exported. */
@NullMarked
package dev.poleshift.internal.sampling;

import org.jspecify.annotations.NullMarked;
