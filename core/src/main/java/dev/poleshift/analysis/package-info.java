/** What a plant or a loop does: its structure, responses, norms and margins. */
@NullMarked
package dev.poleshift.analysis;

import org.jspecify.annotations.NullMarked;
