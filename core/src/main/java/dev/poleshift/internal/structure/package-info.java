/** Controllability, zeros and canonical forms. Not exported. */
@NullMarked
package dev.poleshift.internal.structure;

import org.jspecify.annotations.NullMarked;
