/** Solvers for the algebraic Riccati equations (CARE and DARE). Not exported. */
@NullMarked
package dev.poleshift.internal.riccati;

import org.jspecify.annotations.NullMarked;
