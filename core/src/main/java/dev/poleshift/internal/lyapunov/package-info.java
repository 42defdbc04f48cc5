/** The solvers of Sylvester and Lyapunov equations. Not exported. */
@NullMarked
package dev.poleshift.internal.lyapunov;

import org.jspecify.annotations.NullMarked;
