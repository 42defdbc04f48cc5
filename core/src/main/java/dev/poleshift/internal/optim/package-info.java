/** General optimizers that know nothing of control. Not exported. */
@NullMarked
package dev.poleshift.internal.optim;

import org.jspecify.annotations.NullMarked;
