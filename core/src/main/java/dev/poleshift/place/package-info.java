/**
 * Eigenvalue and eigenstructure assignment, and stabilization (Datta 2004, sections 10.2 to 10.4).
 * The control law is u = −Kx.
 */
@NullMarked
package dev.poleshift.place;

import org.jspecify.annotations.NullMarked;
