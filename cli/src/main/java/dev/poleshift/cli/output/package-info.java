/** Prints summaries, warnings and progress, and holds the variables of a result. */
@NullMarked
package dev.poleshift.cli.output;

import org.jspecify.annotations.NullMarked;
