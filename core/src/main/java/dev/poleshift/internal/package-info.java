/** Small dense helpers that all solvers share. Not exported. */
@NullMarked
package dev.poleshift.internal;

import org.jspecify.annotations.NullMarked;
