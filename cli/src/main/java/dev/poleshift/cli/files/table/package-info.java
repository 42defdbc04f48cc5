/** Reads one unnamed matrix from CSV, other delimited text or a Matrix Market file. */
@NullMarked
package dev.poleshift.cli.files.table;

import org.jspecify.annotations.NullMarked;
