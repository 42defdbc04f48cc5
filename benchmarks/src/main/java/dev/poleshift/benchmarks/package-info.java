/** JMH benchmarks, each of which verifies its answer, and the tables made from them. */
@NullMarked
package dev.poleshift.benchmarks;

import org.jspecify.annotations.NullMarked;
