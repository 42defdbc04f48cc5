/** Chooses the format of an input or result file, and replaces output files atomically. */
@NullMarked
package dev.poleshift.cli.files;

import org.jspecify.annotations.NullMarked;
