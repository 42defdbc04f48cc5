/** The values, number parsing, size limits and exception that all file formats share. */
@NullMarked
package dev.poleshift.cli.files.data;

import org.jspecify.annotations.NullMarked;
