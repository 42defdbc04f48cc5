/** One LQ step, which moves a real pole or two poles. Not exported. */
@NullMarked
package dev.poleshift.internal.shift.step;

import org.jspecify.annotations.NullMarked;
