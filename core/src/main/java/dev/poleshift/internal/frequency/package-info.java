/** Values of a transfer function, and the search for its peak gain. Not exported. */
@NullMarked
package dev.poleshift.internal.frequency;

import org.jspecify.annotations.NullMarked;
