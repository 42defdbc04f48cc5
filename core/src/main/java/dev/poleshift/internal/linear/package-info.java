/** Sylvester and Lyapunov equations, and the matrix exponential. Not exported. */
@NullMarked
package dev.poleshift.internal.linear;

import org.jspecify.annotations.NullMarked;
