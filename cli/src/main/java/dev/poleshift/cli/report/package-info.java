/** Builds the HTML page with charts that {@code --report} writes. */
@NullMarked
package dev.poleshift.cli.report;

import org.jspecify.annotations.NullMarked;
