/**
 * LQ pole shifting: the weight Q whose optimal regulator has given poles. Start at {@link
 * dev.poleshift.shift.PoleShift}.
 */
@NullMarked
package dev.poleshift.shift;

import org.jspecify.annotations.NullMarked;
