/** Evaluation of transfer functions, and the search for the peak gain. Not exported. */
@NullMarked
package dev.poleshift.internal.frequency;

import org.jspecify.annotations.NullMarked;
