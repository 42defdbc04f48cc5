/** Dense matrix arithmetic, factorizations and reusable storage. Not exported. */
@NullMarked
package dev.poleshift.internal.dense;

import org.jspecify.annotations.NullMarked;
