/**
 * Sylvester, Lyapunov and algebraic Riccati equations. Every solution is checked before it is
 * returned.
 */
@NullMarked
package dev.poleshift.equations;

import org.jspecify.annotations.NullMarked;
