/** The solvers of the algebraic Riccati equations. Not exported. */
@NullMarked
package dev.poleshift.internal.riccati;

import org.jspecify.annotations.NullMarked;
