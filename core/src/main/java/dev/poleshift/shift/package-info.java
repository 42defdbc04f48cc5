/**
 * LQ pole shifting, which finds a state weight Q whose optimal regulator has given closed-loop
 * poles. Start at {@link dev.poleshift.shift.PoleShift}.
 */
@NullMarked
package dev.poleshift.shift;

import org.jspecify.annotations.NullMarked;
