/** General optimization methods that are not specific to control. Not exported. */
@NullMarked
package dev.poleshift.internal.optim;

import org.jspecify.annotations.NullMarked;
