/** Reads and writes matrices as JSON. */
@NullMarked
package dev.poleshift.cli.files.json;

import org.jspecify.annotations.NullMarked;
