/**
 * Analysis of plants and closed loops: poles, zeros, controllability, responses, norms and
 * stability margins.
 */
@NullMarked
package dev.poleshift.analysis;

import org.jspecify.annotations.NullMarked;
